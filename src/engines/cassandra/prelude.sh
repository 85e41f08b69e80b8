#!/bin/sh
# Adds dbrig's settings to the server's file. Of two keys with one name, the later counts. launch.ts assigns $settings.
# shellcheck disable=SC2154
printf '\n%s\n' "$settings" >>"${CASSANDRA_CONF:-/etc/cassandra}/cassandra.yaml" || {
  echo 'dbrig: this image is not laid out as the official one. Set "engine: generic".'
  exit 1
}
