# First: mvn dependency:copy -Dartifact=com.h2database:h2:2.2.220 -DoutputDirectory=lib
databases:
  h2:
    image: eclipse-temurin:17-jre
    engine: generic
    files:
      /opt/h2: lib
    command: java -cp /opt/h2/* org.h2.tools.Server -tcp -tcpAllowOthers -ifNotExists
    ports: 9092
    client: >
      java -cp /opt/h2/* org.h2.tools.RunScript -script /dev/stdin -showResults
      -url jdbc:h2:tcp://localhost/mem:{database};DB_CLOSE_DELAY=-1 -user {username} -password {password}
    migrations: schema.sql
    jdbc-url: jdbc:h2:tcp://{host}:{port}/mem:{database};DB_CLOSE_DELAY=-1
