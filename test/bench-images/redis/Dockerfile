ARG PARENT
FROM $PARENT
ARG VERSION
ENV REDIS_VERSION=$VERSION
COPY root/ /
RUN ldconfig && add-service-user redis /data && rm -r /etc/redis
COPY docker-entrypoint.sh /usr/local/bin/
VOLUME /data
WORKDIR /data
EXPOSE 6379
ENTRYPOINT ["docker-entrypoint.sh"]
CMD ["redis-server"]
