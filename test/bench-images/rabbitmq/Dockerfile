ARG PARENT
FROM $PARENT
ARG VERSION
# Debian's wrappers in /usr/sbin need su and redirect the log; the real scripts come first.
ENV RABBITMQ_VERSION=$VERSION LANG=C.UTF-8 HOME=/var/lib/rabbitmq PATH=/usr/lib/rabbitmq/bin:$PATH
COPY root/ /
RUN ldconfig \
 && add-service-user rabbitmq /var/lib/rabbitmq /var/log/rabbitmq /etc/rabbitmq /etc/rabbitmq/conf.d \
 && chmod 1777 /var/lib/rabbitmq \
 && echo '[rabbitmq_management].' >/etc/rabbitmq/enabled_plugins
COPY 10-defaults.conf /etc/rabbitmq/conf.d/
COPY docker-entrypoint.sh /usr/local/bin/
VOLUME /var/lib/rabbitmq
EXPOSE 4369 5671 5672 15671 15672 25672
ENTRYPOINT ["docker-entrypoint.sh"]
CMD ["rabbitmq-server"]
