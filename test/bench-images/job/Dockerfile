ARG PARENT
FROM $PARENT
ENV LANG=C.UTF-8
COPY root/ /
RUN ldconfig && ln -s which.debianutils /usr/bin/which
