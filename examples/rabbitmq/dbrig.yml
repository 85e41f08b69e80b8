databases:
  broker:
    image: rabbitmq:3
    engine: generic
    ports: [5672, 15672]
    env:
      RABBITMQ_DEFAULT_USER: "{username}"
      RABBITMQ_DEFAULT_PASS: "{password}"
      RABBITMQ_DEFAULT_VHOST: "{database}"
    files:
      /etc/rabbitmq/enabled_plugins: enabled_plugins
    wait:
      log: Server startup complete
      port: 5672
      http: { port: 15672 }
    client: rabbitmqctl import_definitions
    migrations: definitions.json
    url: amqp://{username}:{password}@{host}:{port}/{database}
    export:
      BROKER_API: http://{host}:{port-15672}/api
