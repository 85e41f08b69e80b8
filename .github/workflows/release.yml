# Pushing a tag such as v1.2.3 publishes that release and moves v1 to it.
name: Release

on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+"]

permissions:
  contents: read

concurrency: release

defaults:
  run:
    shell: bash

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-node@820762786026740c76f36085b0efc47a31fe5020 # v7.0.0
        with:
          node-version: 24
      - name: Check that the tag is the package's version
        run: |
          version=$(node -p "require('./package.json').version")
          if [[ $GITHUB_REF_NAME != "v$version" ]]; then
            echo "::error file=package.json::The tag is $GITHUB_REF_NAME, but the version is $version."
            exit 1
          fi
      - run: npm ci
      - name: Check that dist is built from this source
        run: npm run bundle && git add --all dist && git diff --cached --stat --exit-code

  # A job of its own, so that no dependency's code runs with a token that can write.
  publish:
    needs: check
    runs-on: ubuntu-latest
    timeout-minutes: 5
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          fetch-depth: 0
      - name: Move the major tag
        run: |
          major=${GITHUB_REF_NAME%%.*}
          # A fix to an older line, v1.2.4 after v1.3.0, must not move it back.
          newest=$(git tag --list "$major.*" --sort=version:refname | grep -Ex 'v[0-9]+\.[0-9]+\.[0-9]+' | tail -n 1)
          if [[ $newest == "$GITHUB_REF_NAME" ]]; then
            git push --force origin "$GITHUB_REF_NAME^{commit}:refs/tags/$major"
          fi
      - name: Publish the release
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
