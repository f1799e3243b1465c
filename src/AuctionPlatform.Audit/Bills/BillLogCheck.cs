using System.Text;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;
using static AuctionPlatform.Audit.Checks;

namespace AuctionPlatform.Audit;

/// <summary>
/// Holds one bill's log against its leaves in the ledger, and works out each line again from its verified award. Its
/// memory grows with the bidder's awards, and not with its lines.
/// </summary>
/// <param name="source">Whom to ask.</param>
/// <param name="rounds">The awards.</param>
/// <param name="bidder">Whose bill it is.</param>
/// <param name="from">Lines that were in the ledger before this time are added up, but their rounds are not fetched.</param>
/// <param name="take">Is given each line that passes.</param>
internal sealed class BillLogCheck(
    IBillSource source,
    VerifiedRounds rounds,
    string bidder,
    DateTimeOffset? from,
    Action<BillLine> take
) : IDisposable
{
    private readonly Dictionary<string, Exact> _delivered = [];
    private readonly HashSet<string> _voided = [];
    private readonly SortedLines _deliveryIds = new();
    private Queue<OpenedBillEntry> _page = [];
    private string? _lastHash;
    private DateTimeOffset _lastAt;
    private int _size;

    /// <summary>The bidder's award in a draw that this audit has computed again. Any other round is fetched.</summary>
    public Func<string, BilledAward?> Drawn { get; init; } = _ => null;

    /// <summary>From this time on, the line of a draw that is not at hand is left to the audit of its own period.</summary>
    public DateTimeOffset? Until { get; init; }

    public required BudgetCheck Budgets { get; init; }

    /// <summary>The rounds in which the bidder's award is void.</summary>
    public IReadOnlySet<string> Voided => _voided;

    /// <param name="leaves">In order of size.</param>
    /// <exception cref="VerificationException">A line is at fault. The message names it.</exception>
    public async Task RunAsync(IEnumerable<BillLeaf> leaves)
    {
        foreach (var leaf in leaves)
        {
            while (_size < leaf.Size)
            {
                await TakeAsync(await NextAsync().ConfigureAwait(false), leaf).ConfigureAwait(false);
            }

            if (leaf.Hash != _lastHash)
            {
                throw new VerificationException($"Its entry {leaf.Size - 1} is not the one that the ledger recorded.");
            }
        }

        Budgets.End(_size);
        string? previous = null;
        foreach (var id in _deliveryIds.Read())
        {
            Require(id != previous, $"The delivery {id} is billed twice.");
            previous = id;
        }
    }

    public void Dispose() => _deliveryIds.Dispose();

    private async Task<OpenedBillEntry> NextAsync()
    {
        if (_page.Count == 0)
        {
            var page = await source.BillEntriesAsync(bidder, _size).ConfigureAwait(false);
            _page = new(page.Value?.Items ?? throw new VerificationException(page.Refusal!.Message));
        }

        return _page.TryDequeue(out var next)
            ? next
            : throw new VerificationException($"The ledger has its entry {_size}, and the node does not give it.");
    }

    private async Task TakeAsync(OpenedBillEntry opened, BillLeaf leaf)
    {
        try
        {
            var (entry, figures) = Open(opened);
            CheckOrder(entry, figures, leaf);
            // Draws are too many to fetch again for each later audit.
            var isEarlier = leaf.At < from || (leaf.WasAudited == true && entry.Series is not null);
            var isOfLaterDraw =
                entry.At >= Until && entry is { Series: not null, Round: { } drawn } && Drawn(drawn) is null;
            if (!isEarlier && !isOfLaterDraw && !await RestsOnPrunedRoundAsync(entry, leaf).ConfigureAwait(false))
            {
                await CheckFiguresAsync(entry, figures).ConfigureAwait(false);
            }

            Fold(entry, figures);
            take(BillLine.Of(entry, figures));
        }
        catch (Exception fault) when (fault is VerificationException or InvalidAuctionException)
        {
            throw new VerificationException($"Its entry {_size} is at fault. {fault.Message}", fault);
        }

        _size++;
    }

    private (BillEntry Entry, BillFigures Figures) Open(OpenedBillEntry opened)
    {
        var text = Encoding.UTF8.GetBytes(opened.Entry);
        var entry = AuctionJson.Read<BillEntry>(text);
        Require(entry.Bidder == bidder && entry.Index == _size, "It belongs in another place.");
        Require(entry.Previous == _lastHash, "It does not follow the entry before it, so one of the two was changed.");
        Require(Opens(entry.Commitment, opened.Figures, opened.Salt), "Its figures are not those that it commits to.");
        _lastHash = BillEntry.HashOf(text);
        return (entry, AuctionJson.Read<BillFigures>(Encoding.UTF8.GetBytes(opened.Figures)));
    }

    private void CheckOrder(BillEntry entry, BillFigures figures, BillLeaf leaf)
    {
        // It would be left to a later audit, which takes it as checked by its leaf.
        Require(entry.At <= leaf.At, "It is dated after its leaf in the ledger.");
        Require(entry.At >= _lastAt, "It is dated before the entry before it.");
        Require(entry.Kind != BillKind.Award, "An award needs no entry.");
        Require(
            entry.Kind != BillKind.Credit || entry.Series is null,
            "A credit counts towards no budget, so it names no series."
        );
        if (entry.Kind != BillKind.Credit)
        {
            Require(entry.Round is not null, "It names no round.");
            Require(!_voided.Contains(entry.Round!), "Its award was void by then.");
        }

        if (entry.Kind == BillKind.Delivery)
        {
            Require(entry.Id is not null && figures.Quantity?.Sign >= 0, "A delivery needs an id and a quantity.");
        }
    }

    /// <summary>Such a line was checked by the prune's archive. A later one would be checked by nothing, so it is a fault.</summary>
    private async Task<bool> RestsOnPrunedRoundAsync(BillEntry entry, BillLeaf leaf)
    {
        if (entry.Round is null || rounds.Prune is not { } prune || Drawn(entry.Round) is not null)
        {
            return false;
        }

        var mayRest = prune.CameAfter(leaf.IsOfLongStretch == true ? entry.At : leaf.At);
        if (mayRest && entry.At < prune.Prune.Before)
        {
            return true;
        }

        var isPruned = await rounds.FindAsync(entry.Round).ConfigureAwait(false) is null;
        Require(!isPruned || mayRest, $"It was entered after round '{entry.Round}' was pruned.");
        return isPruned;
    }

    private async Task CheckFiguresAsync(BillEntry entry, BillFigures figures)
    {
        var award = entry.Round is null
            ? null
            : Drawn(entry.Round) ?? await FetchAwardAsync(entry.Round, figures.Budget).ConfigureAwait(false);
        var origin = entry.Kind == BillKind.Credit ? null : award?.Draw;
        Require(
            (entry.Series, entry.Day) == (origin?.Series, origin?.Day),
            "It misstates the series or the day of its draw."
        );
        var delivered = _delivered.GetValueOrDefault(entry.Round ?? "");
        var due = entry.Kind switch
        {
            BillKind.Delivery when award!.Billing != BillingBasis.Delivery => throw new VerificationException(
                $"Round '{entry.Round}' is billed by award, so a delivery bills its goods twice."
            ),
            BillKind.Delivery => award!.Deliver(
                delivered,
                figures.Quantity.GetValueOrDefault(),
                Budgets.TotalsBefore(entry)
            ),
            BillKind.Void => award!.Void(delivered, figures.Reason ?? "", Budgets.TotalsBefore(entry)),
            _ => BilledAward.Credit(CreditOf(figures), award),
        };
        if (due != figures)
        {
            throw new VerificationException($"It has {Json(figures)}, but the verified outcome gives {Json(due)}.");
        }
    }

    private static NewCredit CreditOf(BillFigures figures) =>
        Exact.TryParse(figures.Amount, out var amount) && amount.Sign < 0
            ? new()
            {
                Amount = -amount,
                Currency = figures.Currency,
                Reason = figures.Reason ?? "",
            }
            : throw new VerificationException("A credit must lower the bill.");

    private async Task<BilledAward> FetchAwardAsync(string id, Budget? stated)
    {
        var round = await rounds.FindAsync(id).ConfigureAwait(false);
        var award = round?.Awards.GetValueOrDefault(bidder)
            ?? throw new VerificationException($"The bidder won nothing in round '{id}'.");
        if (round.Draw is not { Batch: { Billing: BillingBasis.Delivery } batch, Figures: var figures })
        {
            return award;
        }

        // A bidder is not shown a draw's figures, so it has only the budget that the line states. Only a sale has any.
        var budget = figures is null ? stated : figures.Winners!.First(winner => winner.Bidder == bidder).Budget;
        return award with { Draw = new(batch.Series, batch.Day, batch.Direction == Direction.Sale ? budget : null) };
    }

    private void Fold(BillEntry entry, BillFigures figures)
    {
        _lastAt = entry.At;
        Budgets.Fold(entry, figures);
        if (entry.Kind == BillKind.Void)
        {
            _voided.Add(entry.Round!);
        }
        else if (entry.Kind == BillKind.Delivery)
        {
            _delivered[entry.Round!] =
                _delivered.GetValueOrDefault(entry.Round!) + figures.Quantity.GetValueOrDefault();
            _deliveryIds.Add(Json(entry.Id));
        }
    }
}
