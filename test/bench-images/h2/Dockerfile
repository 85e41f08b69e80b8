ARG PARENT
FROM $PARENT
COPY root/ /
COPY h2 /usr/local/bin/
WORKDIR /data
EXPOSE 9092
CMD ["h2", "Server", "-tcp", "-tcpAllowOthers", "-ifNotExists", "-baseDir", "/data"]
