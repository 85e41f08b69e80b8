name: Test
on: [push, pull_request]
jobs:
  test:
    uses: OWNER/dbrig/.github/workflows/test-with-databases.yml@v1
    with:
      go-version: stable
      test-command: go test ./...
