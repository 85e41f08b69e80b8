ARG PARENT
FROM $PARENT
ENV HSQLDB_DATABASE=test HSQLDB_USER=SA HSQLDB_PASSWORD=
COPY root/ /
COPY hsqldb-server sqltool /usr/local/bin/
EXPOSE 9001
CMD ["hsqldb-server"]
