using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Backups;

/// <summary>
/// A backup that has been read to its end and found whole. It is JSON Lines: a header, one line for each
/// event as stored, one for each row of the <see cref="KeptTables"/>, and a trailer with the SHA-256 of all before it.
/// </summary>
public sealed class BackupFile
{
    private readonly string _path;

    private BackupFile(string path, Identity identity, Trailer trailer) =>
        (_path, Identity, Events, Rows) = (path, identity, trailer.Events, trailer.Rows.GetValueOrDefault());

    public Identity Identity { get; }

    public long Events { get; }

    /// <summary>How many rows of the ledger's tables follow the events.</summary>
    public long Rows { get; }

    /// <exception cref="StartupException">The file is cut off, damaged or not a backup.</exception>
    public static BackupFile Inspect(string path)
    {
        using var sha256 = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Header? header = null;
        string? last = null;
        var lines = 0L;
        foreach (var line in File.ReadLines(path))
        {
            header ??= ReadHeader(line)
                ?? throw Refused(
                    $"it does not start with the header of a format from {FormatOf(1)} to {FormatOf(Schema.FormatVersion)}"
                );
            if (last is not null)
            {
                Hash(sha256, last);
            }

            (last, lines) = (line, lines + 1);
        }

        if (header is null || Parse<Trailer>(last!) is not { Events: >= 0, Rows: null or >= 0 } trailer)
        {
            throw Refused("it is cut off: its last line is not the trailer that ends a backup");
        }

        return trailer == TrailerOf(lines - 2 - trailer.Rows.GetValueOrDefault(), trailer.Rows, sha256)
            ? new(path, header.Database, trailer)
            : throw Refused("it is damaged: its lines do not match the count and checksum in its trailer");

        StartupException Refused(string cause) =>
            new($"{path} cannot be restored, because {cause}. Nothing was written.");
    }

    /// <summary>Adds a line to the hash, and returns its bytes with their line feed.</summary>
    internal static byte[] Hash(IncrementalHash sha256, string line)
    {
        var bytes = Encoding.UTF8.GetBytes(line + "\n");
        sha256.AppendData(bytes);
        return bytes;
    }

    /// <summary>A backup has the version of its database's format, so an older release can restore its own.</summary>
    internal static string FormatOf(int databaseFormat) => $"auction-backup/{databaseFormat}";

    internal static Trailer TrailerOf(long events, long? rows, IncrementalHash sha256) =>
        new(events, Convert.ToBase64String(sha256.GetCurrentHash()), rows);

    /// <summary>The lines of the events, and then those of the rows.</summary>
    internal IEnumerable<string> Lines() => File.ReadLines(_path).Skip(1).SkipLast(1);

    // One of a newer format is left for the check of its database's version, which says what to do.
    private static Header? ReadHeader(string line) =>
        Parse<Header>(line) is { } header && header.Format == FormatOf(header.Database.FormatVersion) ? header : null;

    private static T? Parse<T>(string line)
        where T : class
    {
        try
        {
            return AuctionJson.Read<T>(Encoding.UTF8.GetBytes(line));
        }
        catch (InvalidAuctionException)
        {
            return null;
        }
    }

    internal sealed record Header(string Format, Identity Database);

    internal sealed record Trailer(long Events, string Sha256, long? Rows);
}
