using System.Globalization;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Machine;
using MysticMind.PostgresEmbed;

namespace AuctionPlatform.Embedded;

/// <summary>
/// Fetches PostgreSQL, once for each user, where none is installed. The library only fetches: its own start-up turns
/// fsync off.
/// </summary>
internal sealed record PortablePostgres(string CachePath, string MavenRepository, TextWriter Notices)
{
    private const int DefaultMajor = 18;

    public static PortablePostgres Default =>
        new(
            ServerAccount.WeAreRoot ? "/var/cache/auction-platform" : DataFolder.UserFolder("auction-platform-cache"),
            Environment.GetEnvironmentVariable("AUCTION_MAVEN_REPOSITORY") is { Length: > 0 } mirror
                ? mirror
                : PgServerOptions.DefaultMavenRepo,
            Console.Error
        );

    private static string Remedy =>
        OperatingSystem.IsWindows()
            ? "Install PostgreSQL with its Windows installer, or give --database."
            : "Install it (apt install postgresql, or brew install postgresql), or give --database.";

    private static string RuntimeAdvice =>
        OperatingSystem.IsWindows()
            ? "It needs the Microsoft Visual C++ runtime (the x64 Redistributable), which may be missing. "
            : "";

    public async Task<PostgresBinaries> GetAsync(int? major, ServerAccount account, CancellationToken cancel)
    {
        var wanted = major ?? DefaultMajor;
        var pointer = Path.Combine(CachePath, $"postgres-{wanted}.path");
        var needed = major is null ? $"{PostgresBinaries.OldestMajor} or later" : $"{major}, which made this database,";
        var missing = $"PostgreSQL {needed} is not installed";
        try
        {
            if (PrivateFile.Read(pointer) is not { } folder || !Directory.Exists(folder))
            {
                folder = await FetchAsync(wanted, cancel);
                PrivateFile.Write(pointer, folder);
            }

            return await PostgresBinaries.FindAsync([folder], wanted, account, cancel)
                ?? throw new StartupException(
                    $"{missing}, and the portable build in {folder} does not run here. {RuntimeAdvice}{Remedy}"
                );
        }
        catch (Exception error) when (error is not StartupException && !cancel.IsCancellationRequested)
        {
            throw new StartupException(
                $"{missing}, and a portable build could not be fetched from {MavenRepository}: "
                    + $"{error.GetBaseException().Message.TrimEnd('.')}. {Remedy}"
            );
        }
    }

    private async Task<string> FetchAsync(int major, CancellationToken cancel)
    {
        await Notices.WriteLineAsync($"Fetching PostgreSQL {major} into {CachePath}. This happens once.");
        await using var library = new PgServer(
            new PgServerOptions
            {
                PgVersion = major.ToString(CultureInfo.InvariantCulture),
                DbDir = CachePath,
                BinariesDir = CachePath,
                MavenRepo = MavenRepository,
                RequireChecksum = true,
                DownloadRetryCount = 1,
            }
        );
        await library.InstallAsync(cancel);
        return Path.Combine(library.InstallDir, "bin");
    }
}
