#   docker build -t unmix .
#   docker run -p 127.0.0.1:50051:50051 -v unmix-data:/data unmix
ARG BASE=debian:12-slim

FROM ${BASE} AS runtime
COPY deploy/install-packages deploy/packages.txt /usr/share/unmix/
RUN /usr/share/unmix/install-packages runtime && rm -rf /var/lib/apt/lists/*

FROM runtime AS build
RUN /usr/share/unmix/install-packages link build
COPY . /src
RUN /src/run build

FROM runtime
COPY --from=build /src/build/bin/unmix /src/build/bin/unmixd /usr/local/bin/
RUN useradd --uid 10001 --no-create-home unmix && install -d -o unmix -m 700 /data
USER 10001
VOLUME /data
EXPOSE 50051
ENV UNMIXD_DATA_DIR=/data
ENTRYPOINT ["unmixd"]
# Who can connect is decided by where the port is published.
CMD ["--listen", "0.0.0.0:50051", "--allow-unauthenticated"]
