FROM scratch
COPY root/ /
COPY add-service-user /usr/local/sbin/
COPY entrypoint-library.sh /usr/local/lib/
RUN cp /usr/share/base-passwd/passwd.master /etc/passwd \
 && cp /usr/share/base-passwd/group.master /etc/group \
 && cp /usr/share/libc-bin/nsswitch.conf /usr/share/base-files/profile /etc/ \
 && ln -s mawk /usr/bin/awk \
 && ln -s /usr/share/zoneinfo/Etc/UTC /etc/localtime \
 && rm -rf /var/run && ln -s /run /var/run \
 && mkdir -p /mnt /opt /srv /usr/local/bin \
 && chmod 1777 /tmp /var/tmp \
 && ldconfig
ENV PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin
CMD ["bash"]
