ARG PARENT
FROM $PARENT
COPY root/ /
RUN ln -s /opt/mongo-tools/bin/* /usr/bin/
