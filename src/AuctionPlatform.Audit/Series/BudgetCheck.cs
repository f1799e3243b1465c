using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>Follows what draws have billed one bidder, and holds each claim that it sat out against that.</summary>
internal sealed class BudgetCheck(string bidder, List<SitOut> claims, Findings findings)
{
    // A series hears of a bill within seconds, but the two go by the clocks of different nodes.
    private static readonly TimeSpan MostLag = TimeSpan.FromMinutes(5);

    private readonly Dictionary<string, Exact> _ofAward = [];
    private readonly Dictionary<(string Series, DateOnly Day), Exact> _ofDay = [];
    private readonly Dictionary<(string Series, DateOnly Day), Exact> _waived = [];
    private readonly ILookup<int, SitOut> _claims = claims.ToLookup(claim => claim.BillIndex);

    /// <summary>What has been billed so far under the award of an entry, and on each day of its series.</summary>
    public DrawTotals TotalsBefore(BillEntry entry) =>
        new(
            _ofAward.GetValueOrDefault(entry.Round ?? ""),
            day => _ofDay.GetValueOrDefault((entry.Series ?? "", day)),
            _waived.GetValueOrDefault((entry.Series ?? "", entry.Day.GetValueOrDefault()))
        );

    public void Fold(BillEntry entry, BillFigures figures)
    {
        if (
            entry is { Series: { } series, Day: { } day, Round: { } round }
            && Exact.TryParse(figures.Amount, out var amount)
        )
        {
            _ofAward[round] = _ofAward.GetValueOrDefault(round) + amount;
            _ofDay[(series, day)] = _ofDay.GetValueOrDefault((series, day)) + amount;
            _waived[(series, day)] = figures.Waived ?? Exact.Zero;
        }

        foreach (var claim in _claims[entry.Index].Where(claim => !IsSpent(claim) || entry.At - claim.First > MostLag))
        {
            Refute(claim, claim.First);
        }

        if (entry.Kind != BillKind.Void)
        {
            return;
        }

        foreach (
            var claim in claims.Where(claim =>
                claim.BillIndex < entry.Index && claim.Last - entry.At > MostLag && !IsSpent(claim)
            )
        )
        {
            Refute(claim, claim.Last);
        }
    }

    /// <summary>Call it once the bill's entries, if it has any, have all gone by.</summary>
    public void End(int entries)
    {
        foreach (var claim in claims.Where(claim => claim.BillIndex < 0 || claim.BillIndex >= entries))
        {
            Refute(claim, claim.First);
        }
    }

    private bool IsSpent(SitOut claim) =>
        claim.Budget.SpentAround(claim.Day, day => UsedOn((claim.Series, day))) >= claim.Budget.Amount;

    private Exact UsedOn((string Series, DateOnly Day) day) =>
        _ofDay.GetValueOrDefault(day) + _waived.GetValueOrDefault(day);

    private void Refute(SitOut claim, DateTimeOffset at) =>
        findings.Add(
            SeriesCheck.SubjectOf(claim.Series),
            FormattableString.Invariant(
                $"A draw at {at:u} left out '{bidder}' for its budget of {claim.Budget.Amount}, which its bill shows was not spent."
            )
        );
}
