ARG PARENT
FROM $PARENT
ARG VERSION
ENV VALKEY_VERSION=$VERSION
COPY root/ /
RUN ldconfig && add-service-user valkey /data && rm -r /etc/valkey \
 && ln -s /usr/bin/valkey-cli /usr/local/bin/redis-cli \
 && ln -s /usr/bin/valkey-server /usr/local/bin/redis-server
COPY docker-entrypoint.sh /usr/local/bin/
WORKDIR /data
EXPOSE 6379
ENTRYPOINT ["docker-entrypoint.sh"]
CMD ["valkey-server"]
