ARG PARENT
FROM $PARENT
ARG VERSION
ARG TAG
ARG MAJOR=$TAG
ENV MYSQL_MAJOR=$MAJOR MYSQL_VERSION=$VERSION
COPY root/ /
RUN ldconfig \
 && add-service-user mysql /var/lib/mysql /var/lib/mysql-files /run/mysqld \
 && chmod 1777 /var/lib/mysql /run/mysqld \
 && chmod 750 /var/lib/mysql-files \
 && mkdir -p /docker-entrypoint-initdb.d /etc/mysql/conf.d
COPY my.cnf /etc/
COPY docker-entrypoint.sh /usr/local/bin/
VOLUME /var/lib/mysql
EXPOSE 3306 33060
ENTRYPOINT ["docker-entrypoint.sh"]
CMD ["mysqld"]
