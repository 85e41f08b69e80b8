ARG PARENT
FROM $PARENT
ARG TAG
ARG VERSION
ARG PGDATA
ARG DATA_VOLUME
ENV LANG=en_US.utf8 PG_MAJOR=$TAG PG_VERSION=$VERSION PGDATA=$PGDATA PATH=$PATH:/usr/lib/postgresql/$TAG/bin
COPY root/ /
RUN ldconfig \
 && localedef -i en_US -f UTF-8 en_US.UTF-8 \
 && add-service-user postgres /var/lib/postgresql "$DATA_VOLUME" /run/postgresql \
 && chmod 1777 /var/lib/postgresql "$DATA_VOLUME" \
 && chmod 3777 /run/postgresql \
 && mkdir /docker-entrypoint-initdb.d \
 && for client in createdb dropdb pg_dump pg_dumpall pg_isready pg_restore pgbench psql; do \
      ln -s "/usr/lib/postgresql/$TAG/bin/$client" /usr/bin/; \
    done \
 && sed -i "s/^#listen_addresses = 'localhost'/listen_addresses = '*'/" "/usr/share/postgresql/$TAG/postgresql.conf.sample"
COPY docker-entrypoint.sh /usr/local/bin/
VOLUME $DATA_VOLUME
EXPOSE 5432
STOPSIGNAL SIGINT
ENTRYPOINT ["docker-entrypoint.sh"]
CMD ["postgres"]
