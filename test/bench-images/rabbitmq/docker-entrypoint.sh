#!/usr/bin/env bash
source /usr/local/lib/entrypoint-library.sh

if [[ $1 == rabbitmq* ]] && is_root; then
  [[ $1 != rabbitmq-server ]] || give_to rabbitmq /var/lib/rabbitmq
  exec gosu rabbitmq "$0" "$@"
fi

for name in RABBITMQ_{VM_MEMORY_HIGH_WATERMARK,DEFAULT_{USER,PASS}_FILE,SSL_{CACERTFILE,CERTFILE,KEYFILE}}; do
  [[ -z ${!name} ]] || fatal "$name is no longer supported; use a file in /etc/rabbitmq/conf.d"
done

# The server reads RABBITMQ_DEFAULT_USER, RABBITMQ_DEFAULT_PASS and RABBITMQ_DEFAULT_VHOST itself.
exec "$@"
