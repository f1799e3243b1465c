using System.Globalization;
using System.Text.RegularExpressions;

namespace AuctionPlatform.Embedded;

/// <summary>A folder with PostgreSQL's server programs.</summary>
internal sealed partial record PostgresBinaries(string Folder, int Major)
{
    public const int OldestMajor = 15;

    public string Program(string name) => ProgramIn(Folder, name);

    /// <summary>Where PostgreSQL's installers put it.</summary>
    public static IEnumerable<string> UsualFolders()
    {
        (string Parent, string Pattern)[] homes =
        [
            ("/usr/lib/postgresql", "*"),
            ("/usr", "pgsql-*"),
            ("/opt/homebrew/opt", "postgresql*"),
            ("/usr/local/opt", "postgresql*"),
            ("/Applications/Postgres.app/Contents/Versions", "*"),
            (Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.ProgramFiles), "PostgreSQL"), "*"),
        ];
        var installed = homes
            .Where(home => Path.IsPathRooted(home.Parent) && Directory.Exists(home.Parent))
            .SelectMany(home =>
                Directory.EnumerateDirectories(home.Parent, home.Pattern).OrderDescending(StringComparer.Ordinal)
            )
            .Select(version => Path.Combine(version, "bin"));
        var onPath = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Where(Path.IsPathRooted);
        return onPath.Concat(installed);
    }

    /// <summary>
    /// The first that the account can run and that has the given major version, or any supported one if none is given.
    /// </summary>
    public static async Task<PostgresBinaries?> FindAsync(
        IEnumerable<string> folders,
        int? major,
        ServerAccount account,
        CancellationToken cancel
    )
    {
        foreach (var folder in folders.Where(folder => File.Exists(ProgramIn(folder, "initdb"))))
        {
            var (ran, banner) = await account.RunAsync(ProgramIn(folder, "postgres"), ["--version"], cancel);
            var version = MajorVersion().Match(banner).Value;
            if (!ran || !int.TryParse(version, CultureInfo.InvariantCulture, out var found))
            {
                continue;
            }

            if (found >= OldestMajor && (major is null || found == major))
            {
                return new PostgresBinaries(folder, found);
            }
        }

        return null;
    }

    private static string ProgramIn(string folder, string name) =>
        Path.Combine(WindowsPath.ForPostgres(folder), OperatingSystem.IsWindows() ? $"{name}.exe" : name);

    [GeneratedRegex(@"(?<=\(PostgreSQL\) )[0-9]+")]
    private static partial Regex MajorVersion();
}
