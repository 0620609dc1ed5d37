unmix_library(unmix_server
  SOURCES
    analyses/adapter.cc
    analyses/analysis.cc
    analyses/bicluster.cc
    analyses/classify.cc
    analyses/compound_events.cc
    analyses/compound_exports.cc
    analyses/factor_results.cc
    analyses/factorize.cc
    analyses/identify.cc
    analyses/inspect.cc
    analyses/matrix_input.cc
    analyses/memory_estimate.cc
    analyses/mztab_design.cc
    analyses/mztab_export.cc
    analyses/nmf_options.cc
    analyses/resolve.cc
    analyses/run_input.cc
    analyses/simulate.cc
    analyses/spectrum_exports.cc
    analyses/study.cc
    analyses/study_exports.cc
    api/audit_log.cc
    api/gate.cc
    api/handlers.cc
    api/streams.cc
    errors.cc
    http/client_certificate.cc
    http/gateway.cc
    http/http_listener.cc
    http/json_mapping.cc
    http/openapi.cc
    http/origin.cc
    http/routes.cc
    http/stream_responses.cc
    jobs/job_news.cc
    jobs/job_queue.cc
    jobs/job_request.cc
    jobs/job_runner.cc
    jobs/library_cache.cc
    jobs/machine.cc
    jobs/pool_context.cc
    jobs/scheduler.cc
    jobs/thread_pool.cc
    listen_address.cc
    log.cc
    metrics.cc
    periodic.cc
    quantities.cc
    rpc/reflection_limit.cc
    rpc/rpc_host.cc
    rpc/rpc_listener.cc
    rpc/services.cc
    rpc/stall_watchdog.cc
    server.cc
    store/backup.cc
    store/content_store.cc
    store/data_folder.cc
    store/database.cc
    store/file_records.cc
    store/file_store.cc
    store/job_records.cc
    store/job_store.cc
    store/queue_store.cc
    store/quota.cc
    store/records.cc
    store/schema.cc
    store/store.cc
    store/task_outputs.cc
    store/token_store.cc
    tls.cc
    upkeep.cc
    web/compound_data.cc
    web/factor_data.cc
    web/json_text.cc
    web/pages.cc
    web/report.cc
  PUBLIC unmix_core unmix_proto absl::cleanup absl::time
  PRIVATE
    absl::str_format nlohmann_json::nlohmann_json OpenSSL::Crypto unmix_pages
    PkgConfig::Deflate PkgConfig::GnuTls
    PkgConfig::Microhttpd PkgConfig::Prometheus spdlog::spdlog SQLite::SQLite3
    Threads::Threads ${GRPC_REFLECTION_LIBRARY})

unmix_executable(unmixd
  SOURCES cli/admin_commands.cc cli/flags.cc cli/huge_pages.cc cli/main.cc cli/serve.cc
  PRIVATE unmix_server CLI11::CLI11)
target_link_options(unmixd PRIVATE LINKER:--wrap=posix_memalign)
