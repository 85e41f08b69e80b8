ARG PARENT
FROM $PARENT
ARG VERSION
ENV POSTGIS_MAJOR=3 POSTGIS_VERSION=$VERSION
COPY root/ /
# Debian's maintainer scripts would make these links through update-alternatives.
RUN for library in /usr/lib/*/blas/*.so.3 /usr/lib/*/lapack/*.so.3; do ln -s "$library" /usr/lib/; done \
 && ldconfig \
 && for control in /usr/share/postgresql/18/extension/*-3.control; do ln -sf "$control" "${control%-3.control}.control"; done
COPY 10_postgis.sh /docker-entrypoint-initdb.d/
