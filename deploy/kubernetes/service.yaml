apiVersion: v1
kind: Service
metadata:
  name: unmix
  labels: {app.kubernetes.io/name: unmix}
spec:
  selector: {app.kubernetes.io/name: unmix}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc}
    - {name: https, port: 443, targetPort: https}
