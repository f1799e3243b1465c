# From the repository's root: docker build -f infra/Dockerfile -t auction-platform:1.2.0 .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig global.json Directory.Build.props Directory.Packages.props ./
COPY src src
RUN dotnet publish src/AuctionPlatform.Cli -c Release -o /app --use-current-runtime --self-contained false

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
COPY infra/image/ /usr/local/bin/
# A checkout on Windows has no executable bits, and only BuildKit can set them while it copies.
RUN chmod 755 /usr/local/bin/auction* && install -d -o "$APP_UID" -m 700 /secrets
# The base image's port setting would only draw a warning, since --urls overrides it.
ENV ASPNETCORE_HTTP_PORTS="" AUCTION_URL=http://127.0.0.1:8080
USER $APP_UID
EXPOSE 8080 11111 30000
ENTRYPOINT ["auction"]
CMD ["serve", "--urls", "http://0.0.0.0:8080"]
