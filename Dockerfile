# The full image has the compiler that better-sqlite3 needs when no binary can be downloaded.
FROM node:24-bookworm AS build
WORKDIR /app
COPY package.json package-lock.json ./
# `prepare` would compile sources that are not here yet. Without it, a source edit does not repeat the install.
RUN npm pkg delete scripts.prepare && npm ci
COPY tsconfig.json ./
COPY scripts scripts
COPY src src
RUN npm run build && npm prune --omit=dev && chmod +x dist/cli/main.js

FROM node:24-bookworm-slim
ENV NODE_ENV=production
# Left to itself, Node 24 sets up to 200 MB more aside for short-lived objects.
ENV NODE_OPTIONS=--max-semi-space-size=16
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY mappings mappings
COPY examples examples
COPY docs docs
COPY LICENSE ./
RUN ln -s /app/dist/cli/main.js /usr/local/bin/unglue && install -d -o node -g node /data /data/state

# The image's `node` user, by number so that Kubernetes can check runAsNonRoot.
USER 1000:1000
WORKDIR /data
VOLUME /data/state
ENTRYPOINT ["unglue"]
CMD ["daemon"]
