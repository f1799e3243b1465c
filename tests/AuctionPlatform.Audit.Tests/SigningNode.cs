using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;

namespace AuctionPlatform.Audit.Tests;

/// <summary>A node in memory that has the log's key, and so can sign any ledger. It admits to no fault.</summary>
internal sealed class SigningNode : IAuditSource
{
    private const int PageLeaves = 2;

    private static readonly LogSigner Signer = new(Operator.Key.LogName, SHA256.HashData("seed"u8));

    /// <summary>When every round of an <see cref="Operator"/> takes place.</summary>
    public static DateTimeOffset Noon { get; } = new(2030, 1, 31, 12, 0, 0, TimeSpan.Zero);

    public List<LedgerLeaf> Leaves { get; } = [];

    public Dictionary<string, AuditBundle> Bundles { get; } = [];

    public Dictionary<string, RoundStanding> Standings { get; } = [];

    public List<string> BundlesAsked { get; } = [];

    /// <summary>Runs a round, and enters its two leaves.</summary>
    public void Cancel(string round, string title = "")
    {
        var bundle = Bundles[round] = new Operator(Rounds.Terms with { Title = title }, round).Cancel();
        Leaves.Add(Leaf(LeafType.Opened, round, bundle.Entries.Take(1)));
        Leaves.Add(Leaf(LeafType.Cancelled, round, bundle.Entries));
    }

    /// <summary>Audits the ledger as it is, and replaces the state if there is a path for one.</summary>
    public async Task<AuditReport> AuditAsync(Period? period = null, string? statePath = null)
    {
        var tree = TreeOf(Leaves.Select(leaf => leaf.Write()));
        var checkpoint = Signer.SignLedger(tree.Size, tree.RootAt(tree.Size));
        using var audit = new HistoryAudit(
            this,
            new(period ?? Period.Always, Noon.AddDays(40), checkpoint, []),
            Operator.Key
        );
        if (statePath is not null && AuditState.Read(statePath) is { } state)
        {
            audit.Continue(state, tree.ConsistencyProof((int)state.Checkpoint.Size, tree.Size), skipVerified: true);
        }

        BundlesAsked.Clear();
        var report = await audit.RunAsync();
        if (statePath is not null)
        {
            using var next = new MemoryStream();
            audit.WriteState(next);
            await File.WriteAllBytesAsync(statePath, next.ToArray());
        }

        return report;
    }

    public Task<Result<Page<LedgerEntry>>> LeavesAsync(long first)
    {
        var entries = Leaves.Select((leaf, index) => new LedgerEntry(index, leaf.Write()));
        return Answer(new Page<LedgerEntry>([.. entries.Skip((int)first).Take(PageLeaves)], null));
    }

    public Task<Result<AuditBundle>> BundleAsync(string round)
    {
        BundlesAsked.Add(round);
        return Answer(Bundles.GetValueOrDefault(round));
    }

    public Task<Result<RoundStanding>> StandingAsync(string round) => Answer(Standings.GetValueOrDefault(round));

    public Task<Result<LedgerProof>> ProofAsync(string round) => Answer<LedgerProof>(null);

    public Task<Result<Charges>> ChargesAsync(Period period, string? after) => Answer(new Charges([], [], null));

    public Task<Result<Page<LedgerFault>>> AdmissionsAsync(string? after) => Answer(new Page<LedgerFault>([], null));

    private static Task<Result<T>> Answer<T>(T? value)
        where T : class => Task.FromResult<Result<T>>(value is null ? Refusal.UnknownRound("that") : value);

    private static LedgerLeaf Leaf(LeafType type, string round, IEnumerable<string> entries)
    {
        var tree = TreeOf(entries);
        var root = Convert.ToBase64String(tree.RootAt(tree.Size));
        return new()
        {
            Type = type,
            Round = round,
            Size = tree.Size,
            Root = root,
            At = Noon,
        };
    }

    private static MerkleTree TreeOf(IEnumerable<string> texts)
    {
        var tree = new MerkleTree();
        foreach (var text in texts)
        {
            tree.Append(Encoding.UTF8.GetBytes(text));
        }

        return tree;
    }
}
