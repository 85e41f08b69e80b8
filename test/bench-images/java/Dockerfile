ARG PARENT
FROM $PARENT
ENV LANG=C.UTF-8
COPY root/ /
RUN ldconfig && ln -s /usr/lib/jvm/java-17-*/bin/java /usr/bin/
