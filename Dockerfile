# Any image with a Node that package.json admits, npm and a shell will do.
ARG BASE_IMAGE=docker.io/library/node:24-slim

FROM ${BASE_IMAGE} AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.json ./
COPY src src
RUN npm run build \
  && rm dist/.tsbuildinfo \
  && mkdir /images \
  && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM ${BASE_IMAGE}
ENV NODE_ENV=production
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json LICENSE ./
# A place for convert.folder. A new volume that is mounted here takes its owner.
COPY --from=build --chown=1000:1000 /images /var/cache/hoistway
# The official image's `node` user, by number so that Kubernetes can verify runAsNonRoot.
USER 1000:1000
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s --start-period=10s \
  CMD ["node", "-e", "http.get(`http://127.0.0.1:${process.env.HOISTWAY_ADMIN_PORT || 9090}/healthz`, (r) => process.exit(r.statusCode === 200 ? 0 : 1))"]
ENTRYPOINT ["node", "/app/dist/cli/main.js"]
