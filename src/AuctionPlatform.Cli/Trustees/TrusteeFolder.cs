using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore.Machine;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>A trustee's key file. The console's script makes the same.</summary>
internal sealed record TrusteeSecret(string Name, byte[] Secret)
{
    public static TrusteeSecret New(string name) => new(name, RandomNumberGenerator.GetBytes(Trustee.SecretBytes));

    public bool IsWhole() => TrusteeKey.IsName(Name) && Secret.Length == Trustee.SecretBytes;
}

/// <summary>The last checkpoint of the ledger that a trustee accepted, and the log's key at that time.</summary>
internal sealed record LedgerRecord(string LogKey, string Checkpoint);

/// <summary>The one closing of a round that a trustee opens, and when the round must have ended.</summary>
internal sealed record RoundRecord(string Round, string Closing, DateTimeOffset EndsBy)
{
    public int? Threshold { get; init; }

    /// <summary>When it is cancelled if fewer than the threshold have answered.</summary>
    public DateTimeOffset? TimesOut { get; init; }

    /// <summary>Its ending, once the ledger that this trustee cosigns has one.</summary>
    public LedgerLeaf? Ending { get; init; }
}

/// <summary>What a trustee approved of a round with round keys, and its ending once the ledger has one.</summary>
internal sealed record ApprovalRecord(string Round, ApprovedTerms Terms, LedgerLeaf? Ending = null);

/// <summary>
/// All that a trustee knows. Each file is replaced whole and flushed before anything that rests on it is sent, so a
/// kill at any point loses nothing. One process uses the folder at a time.
/// </summary>
internal sealed class TrusteeFolder : IDisposable
{
    private const string KeyFile = "trustee.key";
    private const string LedgerFile = "ledger.json";

    // A round's record moves from the first to the second once its ending has been judged.
    private const string Unfinished = "unfinished";
    private const string Finished = "finished";

    // An approval's record moves from the first to the second once the ledger has the round's ending.
    private const string Approved = "approved";
    private const string Ended = "ended";

    private const string Evidence = "evidence";

    private readonly string _path;
    private readonly FileStream _lock;

    private TrusteeFolder(string path)
    {
        _path = path;
        var key = Read<TrusteeSecret>(KeyFile)
            ?? throw new CommandException($"{path} holds no trustee. Make one with 'auction trustee init'.");
        if (!key.IsWhole())
        {
            throw Damaged(Path.Combine(path, KeyFile));
        }

        _lock = Lock(path);
        Trustee = new(key.Name, key.Secret);

        // Each time, since some tools that copy a folder leave out its empty parts.
        foreach (var part in new[] { Unfinished, Finished, Approved, Ended, Evidence })
        {
            PrivateFolder.Create(Path.Combine(path, part));
        }
    }

    public Trustee Trustee { get; }

    public LedgerRecord? Ledger
    {
        get => Read<LedgerRecord>(LedgerFile);
        set => Write(LedgerFile, value);
    }

    public static TrusteeFolder Open(string path) => new(Path.GetFullPath(path));

    /// <summary>
    /// Makes the keys, unless the folder has them. It never replaces any, as bids may be sealed to them.
    /// </summary>
    public static (TrusteeKey Key, bool IsNew) Create(string path, string name) =>
        Create(path, TrusteeSecret.New(name));

    /// <summary>The same with keys that were made elsewhere.</summary>
    public static (TrusteeKey Key, bool IsNew) Create(string path, TrusteeSecret key)
    {
        path = Path.GetFullPath(path);
        var keyPath = Path.Combine(path, KeyFile);
        var isNew = false;
        PrivateFolder.Create(path);
        using (Lock(path))
        {
            if (!File.Exists(keyPath))
            {
                PrivateFile.Write(keyPath, JsonSerializer.Serialize(key, AuctionJson.Options));
                isNew = true;
            }
        }

        using var folder = Open(path);
        return (folder.Trustee.PublicKey, isNew);
    }

    public RoundRecord? Find(string round) =>
        Read<RoundRecord>(FileOf(Unfinished, round)) ?? Read<RoundRecord>(FileOf(Finished, round));

    public ApprovalRecord? FindApproval(string round) =>
        Read<ApprovalRecord>(FileOf(Ended, round)) ?? Read<ApprovalRecord>(FileOf(Approved, round));

    public IReadOnlyList<RoundRecord> UnfinishedRounds() => [.. ReadAll<RoundRecord>(Unfinished)];

    public void Record(ApprovalRecord record) => Write(FileOf(Approved, record.Round), record);

    public void Record(RoundRecord record)
    {
        if (Find(record.Round) is null)
        {
            Write(FileOf(Unfinished, record.Round), record);
        }
    }

    /// <summary>The rounds whose ending it looks for in the ledger.</summary>
    public HashSet<string> WatchedRounds() =>
        [
            .. UnfinishedRounds().Where(record => record.Ending is null).Select(record => record.Round),
            .. ReadAll<ApprovalRecord>(Approved).Select(record => record.Round),
        ];

    public void RecordEnding(LedgerLeaf ending)
    {
        var file = FileOf(Unfinished, ending.Round!);
        if (Read<RoundRecord>(file) is { Ending: null } record)
        {
            Write(file, record with { Ending = ending });
        }

        if (Read<ApprovalRecord>(FileOf(Approved, ending.Round!)) is { } approval)
        {
            Write(FileOf(Ended, approval.Round), approval with { Ending = ending });
            File.Delete(Path.Combine(_path, FileOf(Approved, approval.Round)));
        }
    }

    public void Finish(string round)
    {
        if (Read<RoundRecord>(FileOf(Unfinished, round)) is { } record)
        {
            Write(FileOf(Finished, round), record);
            File.Delete(Path.Combine(_path, FileOf(Unfinished, round)));
        }
    }

    /// <summary>Saves what the node signed, under a name that follows from it, so a repeat adds no file.</summary>
    /// <returns>The file's path.</returns>
    public string KeepEvidence<T>(string subject, T evidence)
    {
        var hash = SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(evidence, AuctionJson.Options));
        var file = Path.Combine(Evidence, $"{subject}-{Convert.ToHexStringLower(hash, 0, 8)}.json");
        Write(file, evidence);
        return Path.Combine(_path, file);
    }

    public void Dispose()
    {
        Trustee.Dispose();
        _lock.Dispose();
    }

    private static CommandException Damaged(string path, Exception? cause = null) =>
        new($"{path} is damaged. Put it back from a copy.", ExitCodes.BadInput, cause);

    private static FileStream Lock(string path)
    {
        try
        {
            return PrivateFile.Open(Path.Combine(path, "lock"), FileMode.OpenOrCreate);
        }
        catch (IOException error)
        {
            throw new CommandException($"Another trustee is running in {path}.", ExitCodes.Refused, error);
        }
    }

    // By hash, since two ids may differ only in case, and some file systems ignore that.
    private static string FileOf(string part, string round) =>
        Path.Combine(part, $"{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(round)))}.json");

    // A damaged or missing record must never pass for "no record", which would let a second closing through.
    private T? Read<T>(string file)
        where T : class
    {
        var path = Path.Combine(_path, file);
        if (file != KeyFile && !Directory.Exists(Path.GetDirectoryName(path)))
        {
            throw new CommandException($"{Path.GetDirectoryName(path)} is missing. Put the whole folder back.");
        }

        try
        {
            return PrivateFile.Read(path) is { } text
                ? JsonSerializer.Deserialize<T>(text, AuctionJson.Options) ?? throw Damaged(path)
                : null;
        }
        catch (JsonException damage)
        {
            throw Damaged(path, damage);
        }
    }

    private IEnumerable<T> ReadAll<T>(string part)
        where T : class => Directory.GetFiles(Path.Combine(_path, part), "*.json").Select(file => Read<T>(file)!);

    private void Write<T>(string file, T value) =>
        PrivateFile.Write(Path.Combine(_path, file), JsonSerializer.Serialize(value, AuctionJson.Options));
}
