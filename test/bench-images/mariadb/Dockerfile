ARG PARENT
FROM $PARENT
ARG VERSION
ENV LANG=C.UTF-8 MARIADB_VERSION=$VERSION
COPY root/ /
RUN ldconfig \
 && add-service-user mysql /var/lib/mysql /run/mysqld \
 && chmod 1777 /run/mysqld \
 && mkdir /docker-entrypoint-initdb.d \
 && rm /etc/mysql/mariadb.conf.d/*
COPY my.cnf /etc/mysql/
COPY docker-entrypoint.sh healthcheck.sh /usr/local/bin/
VOLUME /var/lib/mysql
EXPOSE 3306
ENTRYPOINT ["docker-entrypoint.sh"]
CMD ["mariadbd"]
