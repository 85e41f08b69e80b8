ARG PARENT
FROM $PARENT
ENV MONGO_MAJOR=6.0 HOME=/data/db
COPY root/ /
RUN ldconfig && add-service-user mongodb /data/db /data/configdb && mkdir /docker-entrypoint-initdb.d
COPY docker-entrypoint.sh create-root-user /usr/local/bin/
VOLUME /data/db /data/configdb
EXPOSE 27017
ENTRYPOINT ["docker-entrypoint.sh"]
CMD ["mongod"]
