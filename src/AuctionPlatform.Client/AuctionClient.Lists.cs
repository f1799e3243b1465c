using System.Globalization;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Client;

// This part holds the lists that are chosen by period.
public sealed partial class AuctionClient
{
    /// <summary>A page of the rounds that the caller may see and that meet the query, oldest first.</summary>
    public Task<Page<RoundView>> FindRoundsAsync(
        RoundQuery query,
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    )
    {
        var parameters = Query(
            ("status", query.Status?.ToString().ToLowerInvariant()),
            ("search", query.Search),
            ("from", Rfc3339(query.Period.From)),
            ("to", Rfc3339(query.Period.To)),
            ("mine", query.Mine ? "true" : null),
            ("series", query.Series),
            ("after", after),
            ("limit", limit)
        );
        return GetAsync<Page<RoundView>>("v1/rounds" + parameters, cancel);
    }

    /// <summary>A page of the awards that were settled in a period, oldest first, with the period's totals.</summary>
    public Task<Charges> GetChargesAsync(
        ChargeQuery? query = null,
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    )
    {
        query ??= new();
        var parameters = PeriodQuery(query.Period, query.Bidder, query.Totals, after, limit);
        return GetAsync<Charges>("v1/charges" + parameters, cancel);
    }

    private static string PeriodQuery(Period period, string? bidder, bool totals, string? after, int? limit) =>
        Query(
            ("from", Rfc3339(period.From)),
            ("to", Rfc3339(period.To)),
            ("bidder", bidder),
            ("totals", totals ? null : "false"),
            ("after", after),
            ("limit", limit)
        );

    private static string? Rfc3339(DateTimeOffset? time) =>
        time?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", CultureInfo.InvariantCulture);
}
