# What GitHub has added since actionlint 1.7.12.
self-hosted-runner:
  labels: [ubuntu-26.04]
paths:
  .github/workflows/test-with-databases.yml:
    ignore:
      - property "workflow_(repository|sha)" is not defined
