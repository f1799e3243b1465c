using System.Globalization;
using System.Text;
using System.Text.Json;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>The claim that a bidder's budget was spent, which left it out of draws from one time to another.</summary>
internal sealed record SitOut(string Series, DateOnly Day, Budget Budget, int BillIndex)
{
    public DateTimeOffset First { get; init; }

    public DateTimeOffset Last { get; init; }
}

/// <summary>What the audited draws mean for the bills: who won what, and who sat out. The awards wait on disk.</summary>
internal sealed class DrawnAwards : IDisposable
{
    private readonly SortedLines _lines = new();
    private readonly Dictionary<DrawBatch, int> _kinds = [];
    private readonly Dictionary<string, Dictionary<SitOut, (DateTimeOffset First, DateTimeOffset Last)>> _sitOuts = [];
    private DrawBatch[] _kindsByNumber = [];
    private IEnumerator<string>? _reading;
    private bool _hasLine;

    /// <summary>The bidders whose claims no bill has taken yet.</summary>
    public IEnumerable<string> SatOut => _sitOuts.Keys;

    /// <param name="series">The series, as it stood for the batch.</param>
    /// <param name="batch">The batch.</param>
    /// <param name="draws">Its draws.</param>
    /// <param name="hasBill">Whether a bidder's bill has entries. The awards of the others are not kept.</param>
    public void Take(SeriesState series, DrawBatch batch, CheckedDraw[] draws, Func<string, bool> hasBill)
    {
        // Batches of one series and day bill alike.
        var kind = batch with { Index = 0, At = default, SeriesSize = 0, Count = 0, Root = "" };
        _kinds.TryAdd(kind, _kinds.Count);
        foreach (var (round, figures) in draws)
        {
            foreach (var winner in figures.Winners?.Where(winner => hasBill(winner.Bidder)) ?? [])
            {
                var text = JsonSerializer.Serialize(winner, AuctionJson.Options);
                _lines.Add(
                    string.Create(CultureInfo.InvariantCulture, $"{winner.Bidder}\t{round}\t{_kinds[kind]}\t{text}")
                );
            }

            foreach (var spent in figures.SatOut ?? [])
            {
                NoteSitOut(
                    spent.Bidder,
                    new(series.Id, batch.Day, series.StandingBidOf(spent.Bidder)!.Budget!, spent.BillIndex),
                    batch.At
                );
            }
        }
    }

    /// <summary>A bidder's awards, by round. Bidders must be asked for in ordinal order.</summary>
    public Func<string, BilledAward?> AwardsOf(string bidder)
    {
        if (_reading is null)
        {
            _kindsByNumber = [.. _kinds.OrderBy(kind => kind.Value).Select(kind => kind.Key)];
            _reading = _lines.Read().GetEnumerator();
            _hasLine = _reading.MoveNext();
        }

        Dictionary<string, string> own = [];
        while (
            _hasLine && _reading.Current.Split('\t', 3) is var fields && string.CompareOrdinal(fields[0], bidder) <= 0
        )
        {
            if (fields[0] == bidder)
            {
                own[fields[1]] = fields[2];
            }

            _hasLine = _reading.MoveNext();
        }

        return round => own.TryGetValue(round, out var line) ? AwardIn(line) : null;
    }

    /// <summary>Hands over the claims about one bidder.</summary>
    public List<SitOut> TakeSitOutsOf(string bidder) =>
        _sitOuts.Remove(bidder, out var own)
            ? [.. own.Select(claim => claim.Key with { First = claim.Value.First, Last = claim.Value.Last })]
            : [];

    public void Dispose()
    {
        _reading?.Dispose();
        _lines.Dispose();
    }

    private BilledAward AwardIn(string line)
    {
        var fields = line.Split('\t');
        var winner = AuctionJson.Read<DrawWinner>(Encoding.UTF8.GetBytes(fields[1]));
        return _kindsByNumber[int.Parse(fields[0], CultureInfo.InvariantCulture)].AwardOf(winner);
    }

    private void NoteSitOut(string bidder, SitOut claim, DateTimeOffset at)
    {
        if (!_sitOuts.TryGetValue(bidder, out var own))
        {
            own = [];
            _sitOuts[bidder] = own;
        }

        own[claim] = (own.TryGetValue(claim, out var times) ? times.First : at, at);
    }
}
