# Build it from the project's root: docker build -f deploy/Dockerfile -t rolegate .
FROM maven:3.9-eclipse-temurin-17 AS build
COPY . /source
WORKDIR /source
RUN mvn -B -q -Dquick -Dmaven.test.skip -Dassembly.skipAssembly -pl gateway -am package

FROM eclipse-temurin:25-jre
RUN useradd --uid 10001 --no-create-home --home-dir /data rolegate \
  && install -d -o rolegate -g rolegate -m 0700 /data \
  && ln -s /opt/rolegate/rolegate /usr/local/bin/rolegate
COPY --from=build /source/rolegate /source/gateway/target/rolegate.jar /opt/rolegate/
USER 10001
ENV ROLEGATE_DATA_DIR=/data ROLEGATE_LISTEN=0.0.0.0:9000 ROLEGATE_ADMIN_LISTEN=0.0.0.0:9001
VOLUME /data
EXPOSE 9000 9001
ENTRYPOINT ["rolegate"]
CMD ["serve"]
