# One image for every service, the runner and the embedded server.
ARG NODE_IMAGE=node:20-bookworm-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /pawl
COPY package.json package-lock.json .npmrc ./
RUN npm ci --include=dev --ignore-scripts
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM ${NODE_IMAGE}
RUN apt-get update \
  && apt-get install --yes --no-install-recommends ca-certificates git openssh-client tini \
  && rm -rf /var/lib/apt/lists/* \
  && install --directory --owner=1000 --group=1000 /data \
  && ln -s /pawl/dist/bin/pawl /usr/local/bin/pawl
COPY --from=build /pawl/package.json /pawl/
COPY --from=build /pawl/node_modules /pawl/node_modules
COPY --from=build /pawl/dist /pawl/dist
COPY --from=build /pawl/examples /pawl/examples

ENV PAWL_HOST=0.0.0.0 PAWL_PORT=8080 PAWL_MONITOR_PORT=9090 PAWL_DATA_DIR=/data
USER 1000:1000
WORKDIR /data
EXPOSE 8080 9090
ENTRYPOINT ["tini", "--", "pawl"]
CMD ["serve"]
