using System.Text;
using System.Text.Json;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>
/// What an auditor keeps between audits. It is a line of JSON with the last checkpoint, and then the name of each round
/// and account change that the checkpoint covers, in order: a ledger's root cannot show that an id is new.
/// </summary>
public sealed class AuditState
{
    private const string Format = "auction-audit-state/1";

    private readonly string _path;

    private AuditState(string path, Header header)
    {
        _path = path;
        Key = VerifierKey.Parse(header.Key);
        Checkpoint = Key.OpenLedger(header.Checkpoint);
        Bookmark =
            header.Bookmark.IsWellFormed() && header.Bookmark.Size <= Checkpoint.Size
                ? header.Bookmark
                : throw new FormatException("Its bookmark is no place in the ledger of its checkpoint.");
    }

    /// <summary>The ledger as the last audit saw it.</summary>
    public LedgerCheckpoint Checkpoint { get; }

    /// <summary>The key that signed that.</summary>
    public VerifierKey Key { get; }

    internal Bookmark Bookmark { get; }

    internal IEnumerable<string> Names => File.ReadLines(_path).Skip(1).SkipLast(1);

    /// <summary>Reads a state. Null if the file is absent or empty, as before a first audit.</summary>
    /// <exception cref="FormatException">The file is damaged, or is no state.</exception>
    public static AuditState? Read(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
        {
            return null;
        }

        try
        {
            using var file = File.OpenRead(path);
            using var lines = new CheckedLinesReader(file);
            var header = AuctionJson.Read<Header>(Encoding.UTF8.GetBytes(lines.ReadLine()));
            lines.SkipToEnd();
            return header.Format == Format
                ? new(path, header)
                : throw new FormatException($"Its format is '{header.Format}', and this release knows only {Format}.");
        }
        catch (Exception fault) when (fault is InvalidAuctionException or VerificationException)
        {
            throw new FormatException(fault.Message, fault);
        }
    }

    internal static void Write(
        Stream output,
        VerifierKey key,
        string note,
        Bookmark bookmark,
        IEnumerable<string> names
    )
    {
        using var lines = new CheckedLinesWriter(output);
        var header = new Header(Format, key.ToString(), note, bookmark);
        lines.WriteLine(JsonSerializer.SerializeToUtf8Bytes(header, AuctionJson.Options));
        foreach (var name in names)
        {
            lines.WriteLine(Encoding.UTF8.GetBytes(name));
        }

        lines.End();
    }

    private sealed record Header(string Format, string Key, string Checkpoint, Bookmark Bookmark);
}
