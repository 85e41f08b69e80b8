name: Test
on: [push, pull_request]
jobs:
  test:
    uses: OWNER/dbrig/.github/workflows/test-with-databases.yml@v1
    with:
      java-version: "17"
      java-cache: maven
      test-command: mvn --batch-mode test
