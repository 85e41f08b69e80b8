ARG PARENT
FROM $PARENT
ENV LANG=C.UTF-8
COPY root/ /
# Debian's Docker 28 copies no file through an absolute link, and act copies to /var/run.
RUN ldconfig && ln -s which.debianutils /usr/bin/which && ln -sfn ../run /var/run
