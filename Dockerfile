# The full image has the compiler that better-sqlite3 needs when it finds no prebuilt binary.
FROM node:22.22.0-bookworm AS build
WORKDIR /app
COPY . .
# `npm ci` builds dist, through `prepare`.
RUN npm ci && npm prune --omit=dev --ignore-scripts && chmod +x dist/apps/cli/main.js

FROM node:22.22.0-bookworm-slim
WORKDIR /app
# KurrentDB's client trusts the system's authorities, which the slim image lacks.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/data data
RUN ln -s /app/dist/apps/cli/main.js /usr/local/bin/elnota && install -d -o node -g node /var/lib/elnota

# The user `node`, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /var/lib/elnota
ENV NODE_ENV=production ELNOTA_HTTP_HOST=0.0.0.0
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=90s CMD ["node", "-e", \
  "fetch(`http://127.0.0.1:${process.env.ELNOTA_HTTP_PORT || 8080}/health/ready`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["elnota"]
CMD ["serve"]
