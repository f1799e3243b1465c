using System.Text;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>A round's last leaf, with the root in its first one if it has two.</summary>
internal sealed record Ending(LedgerLeaf Leaf, string? OpenedRoot, long Index)
{
    public string Round => Leaf.Round!;
}

/// <summary>A round's leaf <c>opened</c>, while it has no ending.</summary>
internal sealed record OpenRound(string Root, DateTimeOffset At);

/// <summary>A place in the ledger from which a later audit can go on.</summary>
/// <param name="Size">How many leaves are before it.</param>
/// <param name="Frontier">Their tree.</param>
/// <param name="Open">The rounds that they leave unfinished.</param>
/// <param name="Latest">The latest time of an ending among them.</param>
/// <param name="LatestPassedOver">The latest time of one that was not verified, as it was before the period.</param>
internal sealed record Bookmark(
    long Size,
    byte[] Frontier,
    IReadOnlyDictionary<string, OpenRound> Open,
    DateTimeOffset? Latest,
    DateTimeOffset? LatestPassedOver
)
{
    /// <summary>The latest leaf of each bill, if there are any.</summary>
    public IReadOnlyDictionary<string, BillLeaf>? Bills { get; init; }

    /// <summary>The latest leaf of each series' log, if there are any.</summary>
    public IReadOnlyDictionary<string, BillLeaf>? Series { get; init; }

    public static Bookmark Start { get; } = new(0, [], new Dictionary<string, OpenRound>(), null, null);

    /// <summary>Whether an audit can go on from it. One that was read from a file may have been edited.</summary>
    public bool IsWellFormed()
    {
        var ids = Open.Keys.Concat(Bills?.Keys ?? []).Concat(Series?.Keys ?? []);
        return Size >= 0 && Frontier.Length == long.PopCount(Size) * MerkleHash.Bytes && ids.All(id => Ids.IsValid(id));
    }

    /// <summary>
    /// Whether every round of the period before this place was verified, and the period goes on past it.
    /// </summary>
    public bool Suits(Period period)
    {
        var hasMissedNone = LatestPassedOver is null || period.From > LatestPassedOver;
        var isOver = period.To <= Latest;
        return hasMissedNone && !isOver;
    }
}

/// <summary>
/// Takes the ledger's leaves in order, checks what they alone can show, and picks the period's endings.
/// </summary>
internal sealed class LedgerWalk(
    Bookmark start,
    AuditScope scope,
    Findings findings,
    Action<long, string> named,
    Action<string, BillLeaf> billed
)
{
    // Clocks differ and commits overtake one another, but not by this much.
    private static readonly TimeSpan MostDisorder = TimeSpan.FromHours(1);

    private readonly MerkleFrontier _tree = new(start.Size, start.Frontier);
    private readonly SortedDictionary<string, OpenRound> _open = new(start.Open.ToDictionary(), StringComparer.Ordinal);
    private readonly Dictionary<long, string> _handovers = HandoversByLeaf(scope.Handovers, findings);
    private readonly Dictionary<string, BillLeaf> _bills = start.Bills?.ToDictionary() ?? [];
    private readonly Dictionary<string, BillLeaf> _series = start.Series?.ToDictionary() ?? [];
    private DateTimeOffset? _latest = start.Latest;
    private DateTimeOffset? _latestPassedOver = start.LatestPassedOver;
    private Bookmark? _periodEnd;

    /// <summary>Told of each leaf that records a prune.</summary>
    public Action<LedgerLeaf, Prune>? Pruned { get; init; }

    /// <summary>Told of each leaf of a series' log or draws.</summary>
    public SeriesCheck? Series { get; init; }

    public long Size => _tree.Size;

    public IReadOnlyDictionary<string, OpenRound> Open => _open;

    /// <summary>Just before the first ending, draw or line of a bill that is later than the period, or else here.</summary>
    public Bookmark Bookmark =>
        _periodEnd
        ?? new(Size, _tree.Hashes.ToArray(), _open.ToDictionary(), _latest, _latestPassedOver)
        {
            Bills = _bills.Count == 0 ? null : _bills.ToDictionary(),
            Series = _series.Count == 0 ? null : _series.ToDictionary(),
        };

    public byte[] Root() => _tree.Root();

    /// <summary>Takes the next leaf, and returns it if it ends a round that this audit must verify.</summary>
    public Ending? Take(string text)
    {
        var ending = Read(text) is { } leaf ? Take(leaf) : null;
        _tree.Append(Encoding.UTF8.GetBytes(text));
        return ending;
    }

    private static Dictionary<long, string> HandoversByLeaf(IReadOnlyList<string> notes, Findings findings)
    {
        Dictionary<long, string> byLeaf = [];
        foreach (var note in notes)
        {
            var leaf = KeyHandover.Open(note).Ledger.Size;
            if (!byLeaf.TryAdd(leaf, note))
            {
                findings.Add(Findings.Ledger, $"Two changes of its key both claim leaf {leaf}.");
            }
        }

        return byLeaf;
    }

    private LedgerLeaf? Read(string text)
    {
        try
        {
            return LedgerLeaf.Read(text);
        }
        catch (InvalidAuctionException unreadable)
        {
            findings.Add(Findings.Ledger, $"Leaf {Size} cannot be read. {unreadable.Message}");
            return null;
        }
    }

    private Ending? Take(LedgerLeaf leaf)
    {
        if (leaf.Handover != _handovers.GetValueOrDefault(Size))
        {
            findings.Add(Findings.Ledger, $"Leaf {Size} and the log's handovers disagree about a change of its key.");
        }

        switch (leaf.Type)
        {
            case LeafType.Key:
                CheckHandover();
                return null;
            case LeafType.Account:
                named(Size, $"{leaf.Account} {leaf.Size}");
                TakeBill(leaf);
                TakeSeries(leaf);
                if (leaf.Prune is { } prune)
                {
                    Pruned?.Invoke(leaf, prune);
                }

                return null;
            case LeafType.Opened:
                named(Size, Findings.OfRound(leaf.Round!));
                _open[leaf.Round!] = new(leaf.Root ?? "", leaf.At);
                return null;
            default:
                return End(leaf);
        }
    }

    private void TakeBill(LedgerLeaf leaf)
    {
        if (BillLeaf.BidderOf(leaf) is { } bidder)
        {
            // A line that is later than the period may be left unchecked, so the next audit must read its leaf.
            MarkPeriodEnd(leaf);

            // A line with a false, early date must not escape into a period that was audited before it was entered.
            _bills[bidder] = new(leaf.Size, leaf.Root ?? "", Times.Later(_latest, leaf.At));
            billed(bidder, _bills[bidder]);
            if (_bills[bidder].At < scope.Period.From)
            {
                _latestPassedOver = Times.Later(_latestPassedOver, _bills[bidder].At);
            }
        }
    }

    private void TakeSeries(LedgerLeaf leaf)
    {
        var id = leaf.Account!.Split('/')[1];
        if (leaf.Account == SeriesEntry.NamePrefix + id)
        {
            _series[id] = new(leaf.Size, leaf.Root ?? "", Times.Later(_latest, leaf.At));
            Series?.TakeLog(id, _series[id]);
        }
        else if (leaf.Account == DrawBatch.NamePrefix + id)
        {
            MarkPeriodEnd(leaf);
            var isDue = IsDue(leaf);
            Series?.TakeDraws(
                id,
                new(leaf.Size - 1, leaf.Root ?? "", leaf.At, Size, leaf.Draws.GetValueOrDefault()),
                isDue
            );
        }
    }

    private void CheckHandover()
    {
        if (!_handovers.TryGetValue(Size, out var note))
        {
            return;
        }

        if (!KeyHandover.Open(note).Ledger.Root.Span.SequenceEqual(Root()))
        {
            findings.Add(Findings.Ledger, $"The {Size} leaves before a change of key are not those that it signed.");
        }
    }

    private void MarkPeriodEnd(LedgerLeaf leaf)
    {
        if (leaf.At >= scope.Period.To)
        {
            _periodEnd ??= Bookmark;
        }
    }

    private Ending? End(LedgerLeaf leaf)
    {
        MarkPeriodEnd(leaf);

        // A round is named where it begins. So one that ends a second time is named twice, as is one that reopens.
        if (!_open.Remove(leaf.Round!, out var opened))
        {
            named(Size, Findings.OfRound(leaf.Round!));
        }

        return IsDue(leaf) ? new(leaf, opened?.Root, Size) : null;
    }

    /// <summary>Notes the time of an ending or of draws, and says whether this audit must verify them.</summary>
    private bool IsDue(LedgerLeaf leaf)
    {
        // A round with a false, early date would otherwise escape: its own period was audited before it was entered.
        var latest = Times.Later(_latest, leaf.At);
        var wasEnteredLate = latest - leaf.At > MostDisorder;
        _latest = latest;
        if (scope.Period.Holds(leaf.At) || (wasEnteredLate && scope.Period.Holds(latest)))
        {
            return true;
        }

        _latestPassedOver = Times.Later(_latestPassedOver, leaf.At);
        return false;
    }
}
