ARG PARENT
FROM $PARENT
ARG VERSION
ARG MAJOR
ARG TUNABLES
ENV MONGO_MAJOR=$MAJOR MONGO_VERSION=$VERSION HOME=/data/db GLIBC_TUNABLES=$TUNABLES
COPY root/ /
RUN ln -s /opt/mongodb/bin/* /usr/bin/ && add-service-user mongodb /data/db /data/configdb && mkdir /docker-entrypoint-initdb.d
COPY docker-entrypoint.sh create-root-user /usr/local/bin/
VOLUME /data/db /data/configdb
EXPOSE 27017
ENTRYPOINT ["docker-entrypoint.sh"]
CMD ["mongod"]
