# From the repository's root: docker build --file ops/Dockerfile .

# Syncthing's discovery and relay servers, from the Debian packages that Valija is tested against.
FROM debian:bookworm-slim AS network-servers
RUN apt-get update \
  && apt-get install --yes --no-install-recommends syncthing-discosrv syncthing-relaysrv \
  && rm -rf /var/lib/apt/lists/* \
  && install --directory --owner nobody --mode 700 /data
USER nobody
WORKDIR /data

FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY .npmrc package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build
# With --omit=dev, Prisma's command line and TypeScript would stay as optional peers of its client.
RUN npm pkg delete devDependencies overrides.openapi-typescript && npm prune --ignore-scripts

FROM node:22-bookworm-slim AS valija
WORKDIR /app
COPY --from=build /app/package.json /app/LICENSE ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/prisma prisma
COPY --from=build /app/dist dist
RUN ln --symbolic /app/dist/cli/main.js /usr/local/bin/valija \
  && install --directory --owner node --group node --mode 700 /var/lib/valija /var/backups/valija
ENV NODE_ENV=production VALIJA_DATA_DIR=/var/lib/valija VALIJA_HTTP_ADDRESS=0.0.0.0:8480
USER node
EXPOSE 8480 22000
ENTRYPOINT ["valija"]
CMD ["serve"]
