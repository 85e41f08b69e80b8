ARG PARENT
FROM $PARENT
COPY root/ /
WORKDIR /home/wiremock
EXPOSE 8080
ENTRYPOINT ["java", "-XX:TieredStopAtLevel=1", "-jar", "/var/wiremock/wiremock-standalone.jar"]
