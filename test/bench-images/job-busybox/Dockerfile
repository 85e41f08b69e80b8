ARG PARENT
FROM $PARENT
COPY root/ /
# As in Alpine: these are BusyBox's, and there is no zstd.
RUN for program in tar gzip gunzip; do ln -sf busybox "/usr/bin/$program"; done && rm -f /usr/bin/*zstd*
