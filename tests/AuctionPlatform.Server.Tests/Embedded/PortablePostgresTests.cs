using System.Diagnostics;
using System.IO.Compression;
using System.Security.Cryptography;
using AuctionPlatform.Embedded;
using AuctionPlatform.EventStore;
using AuctionPlatform.Testing;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Tests.Embedded;

/// <summary>
/// The route for machines with no PostgreSQL, against a stand-in for the Maven repository. The stand-in serves the build
/// unpacked in AUCTION_TEST_PORTABLE_POSTGRES, or else scripts that call the installed one.
/// </summary>
public sealed class PortablePostgresTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly string _cache = DataFolder.NewTemporaryPath();

    public void Dispose()
    {
        _scratch.Dispose();
        Directory.Delete(_cache, recursive: true);
    }

    [Fact]
    public async Task A_build_is_fetched_once_and_run_with_our_own_settings()
    {
        var (build, major) = await BuildAsync();
        PortablePostgres portable;
        await using (var repository = await ServeAsync(await PackAsync(build), major))
        {
            portable = new PortablePostgres(_cache, repository.Urls.Single(), TextWriter.Null);
            await portable.GetAsync(major, await ServerAccount.ForAsync(_scratch.PathOf("none"), default), default);
        }

        var cached = await portable.GetAsync(
            major,
            await ServerAccount.ForAsync(_scratch.PathOf("none"), default),
            default
        );
        await using var server = await EmbeddedPostgres.StartAsync(
            new DataFolder(_scratch.PathOf("node")),
            [cached.Folder],
            portable,
            default
        );

        Assert.StartsWith(_cache, cached.Folder);
        Assert.Equal(
            $"{major} on",
            await Sql.ScalarAsync(
                server.ConnectionString,
                "select current_setting('server_version_num')::int / 10000 || ' ' || current_setting('fsync')"
            )
        );
    }

    [Fact]
    public async Task A_database_is_never_opened_by_another_major_version()
    {
        var folder = new DataFolder(_scratch.PathOf("node"));
        folder.DatabasePassword();
        Directory.CreateDirectory(ServerFolder.DataIn(folder.ServerPath));
        await File.WriteAllTextAsync(Path.Combine(ServerFolder.DataIn(folder.ServerPath), "PG_VERSION"), "99\n");
        await using var repository = await ServeAsync([], major: 18);

        var refusal = await Assert.ThrowsAsync<StartupException>(() =>
            EmbeddedPostgres.StartAsync(
                folder,
                PostgresBinaries.UsualFolders(),
                new PortablePostgres(_cache, repository.Urls.Single(), TextWriter.Null),
                default
            )
        );

        Assert.Contains("PostgreSQL 99, which made this database, is not installed", refusal.Message);
    }

    private static async Task<WebApplication> ServeAsync(byte[] jar, int major)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        var app = builder.Build();
        app.Urls.Add("http://127.0.0.1:0");
        app.MapGet("/{**path}", (string path) => Path.GetExtension(path) switch
            {
                ".xml" => Results.Text(
                    $"<metadata><versioning><versions><version>{major}.1.0</version></versions></versioning></metadata>"
                ),
                ".jar" => Results.Bytes(jar),
                ".sha256" => Results.Text(Convert.ToHexStringLower(SHA256.HashData(jar))),
                _ => Results.NotFound(),
            });
        await app.StartAsync();
        return app;
    }

    private async Task<(string Folder, int Major)> BuildAsync()
    {
        var given = Environment.GetEnvironmentVariable("AUCTION_TEST_PORTABLE_POSTGRES");
        var real = await PostgresBinaries.FindAsync(
            given is null ? PostgresBinaries.UsualFolders() : [Path.Combine(given, "bin")],
            major: null,
            new ServerAccount(Name: null),
            default
        );
        if (real is null || !OperatingSystem.IsLinux())
        {
            Assert.Skip("The stand-in needs Linux and a PostgreSQL to serve.");
            return default;
        }

        Directory.CreateDirectory(_scratch.PathOf("build/bin"));
        foreach (var name in new[] { "initdb", "pg_ctl", "postgres" })
        {
            await File.WriteAllTextAsync(
                _scratch.PathOf($"build/bin/{name}"),
                $"#!/bin/sh\nexec '{real.Program(name)}' \"$@\"\n"
            );
            File.SetUnixFileMode(_scratch.PathOf($"build/bin/{name}"), File.GetUnixFileMode(real.Program(name)));
        }

        return (given ?? _scratch.PathOf("build"), real.Major);
    }

    private async Task<byte[]> PackAsync(string build)
    {
        Directory.CreateDirectory(_scratch.PathOf("jar"));
        using var tar = Process.Start(
            new ProcessStartInfo("tar", ["-cJf", _scratch.PathOf("jar/postgres.txz"), "-C", build, "."])
            {
                Environment = { ["XZ_OPT"] = "-0" },
            }
        )!;
        await tar.WaitForExitAsync();
        Assert.SkipWhen(tar.ExitCode != 0, "The stand-in needs tar and xz.");
        using var jar = new MemoryStream();
        await ZipFile.CreateFromDirectoryAsync(_scratch.PathOf("jar"), jar);
        return jar.ToArray();
    }
}
