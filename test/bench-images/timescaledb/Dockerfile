ARG PARENT
FROM $PARENT
COPY root/ /
COPY 000_install_timescaledb.sh /docker-entrypoint-initdb.d/
RUN echo "shared_preload_libraries = 'timescaledb'" >>"/usr/share/postgresql/$PG_MAJOR/postgresql.conf.sample"
