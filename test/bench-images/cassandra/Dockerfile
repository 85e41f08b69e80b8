ARG PARENT
FROM $PARENT
ENV CASSANDRA_HOME=/opt/cassandra CASSANDRA_CONF=/etc/cassandra CASSANDRA_VERSION=5.0.9 PATH=/opt/cassandra/bin:$PATH
COPY root/ /
COPY bin/ /opt/cassandra/bin/
COPY conf/ /etc/cassandra/
COPY docker-entrypoint.sh /usr/local/bin/
RUN ldconfig && add-service-user cassandra /var/lib/cassandra /var/log/cassandra \
 && chown -R cassandra: /etc/cassandra && chmod -R a+rwX /etc/cassandra \
 && chmod 1777 /var/lib/cassandra /var/log/cassandra && ln -s /var/lib/cassandra /opt/cassandra/data
VOLUME /var/lib/cassandra
EXPOSE 7000 7001 7199 9042 9160
ENTRYPOINT ["docker-entrypoint.sh"]
CMD ["cassandra", "-f"]
