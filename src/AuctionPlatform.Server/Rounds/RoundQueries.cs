using System.Globalization;
using AuctionPlatform.Server.ReadModels;
using Npgsql;

namespace AuctionPlatform.Server.Rounds;

/// <summary>Which rounds a list shows.</summary>
/// <param name="Viewer">The bidder that asks, or null for a caller that sees every round.</param>
/// <param name="Status">Only rounds that stand so now.</param>
/// <param name="Search">Only rounds whose id or title holds this text.</param>
public sealed record RoundFilter(string? Viewer, RoundStatus? Status, string? Search)
{
    /// <summary>Only rounds created in this period.</summary>
    public Period Period { get; init; } = Period.Always;

    /// <summary>Only rounds in which the viewer has bid.</summary>
    public bool Mine { get; init; }

    /// <summary>Only the rounds of this series.</summary>
    public string? Series { get; init; }
}

/// <summary>The round list.</summary>
public sealed class RoundQueries(Database database) : IDisposable
{
    // Terms up to this size come with their row.
    private const int SmallTermsBytes = 4 * 1024;

    private readonly LargeTermsCache _largeTerms = new(database.ListSource);

    public void Dispose() => _largeTerms.Dispose();

    public async Task<Page<RoundView>> ListAsync(RoundFilter filter, Paging paging, DateTimeOffset now)
    {
        var rows = await database.ListSource.ListAsync(
            ListSql(filter, paging),
            [
                paging.Bound,
                paging.Limit + 1,
                now,
                filter.Viewer ?? "",
                Searchable(filter.Search ?? ""),
                filter.Period.Start(),
                filter.Period.End(),
                filter.Series ?? "",
            ],
            ReadRow
        );
        var page = rows.Take(paging.Limit).TakeWhile(row => row.FitsPage).ToList();
        var large = await _largeTerms.GetAsync([
            .. page.Where(row => row.SmallTerms is null).Select(row => row.Version),
        ]);
        List<(long, RoundView)> shown = [];
        foreach (var row in page)
        {
            if ((row.SmallTerms ?? large.GetValueOrDefault(row.Version.Position)) is { } terms)
            {
                shown.Add((row.Version.Position, View(row, terms, now)));
            }
        }

        return paging.Cut(shown, more: page.Count < rows.Count && shown.Count > 0);
    }

    /// <summary>How many rounds the list would show a caller that sees every round.</summary>
    public async Task<long> CountAsync(RoundFilter filter, DateTimeOffset now)
    {
        // The parameters are numbered as in the list, whose conditions these are.
        var counts = await database.ListSource.ListAsync(
            $"select count(*) from auction.rounds where {Matches(filter)}",
            [
                0L,
                0,
                now,
                "",
                Searchable(filter.Search ?? ""),
                filter.Period.Start(),
                filter.Period.End(),
                filter.Series ?? "",
            ],
            row => row.GetInt64(0)
        );
        return counts.Single();
    }

    /// <summary>Case is folded here, because in the C locale PostgreSQL folds only ASCII.</summary>
    internal static string Searchable(string text) => text.ToUpperInvariant();

    private static string Matches(RoundFilter filter)
    {
        List<string> conditions =
        [
            filter.Status switch
            {
                null => "true",
                RoundStatus.Scheduled => "phase = 'open' and (opens_at > $3 or entries <= approvals)",
                RoundStatus.Open => "phase = 'open' and (opens_at <= $3) is not false and entries > approvals",
                var status => $"phase = '{status.ToString()!.ToLowerInvariant()}'",
            },
        ];
        if (filter.Search is not null)
        {
            conditions.Add("strpos(search, $5) > 0");
        }

        if (filter.Period != Period.Always)
        {
            // A round's item in the feed has the round's own position, and the time of its creation.
            conditions.Add(
                "position in (select position from auction.feed where type = 'round.created' and at >= $6 and at < $7)"
            );
        }

        if (filter.Series is not null)
        {
            conditions.Add(
                "position in (select position from auction.series_rounds where series = $8 and round is not null)"
            );
        }

        return string.Join(" and ", conditions);
    }

    private static string VisibleSql(RoundFilter filter, Paging paging)
    {
        var firstRows = $"order by position {paging.Order} limit $2";
        var page = $"position {paging.Beyond} $1 and {Matches(filter)} {firstRows}";
        if (filter.Viewer is null)
        {
            return $"select * from auction.rounds where {page}";
        }

        if (filter.Mine)
        {
            return OwnSql(filter, paging, page, firstRows);
        }

        return $"""
            (select * from auction.rounds where not has_roster and {page}) union all
            (select r.* from auction.guests g join auction.rounds r using (position) where g.bidder = $4 and {page})
            {firstRows}
            """;
    }

    // Each branch starts from the bidder's own rows, and the offsets keep the planner from starting at the rounds.
    private static string OwnSql(RoundFilter filter, Paging paging, string page, string firstRows)
    {
        const string OldestOpen = "(select min(position) from auction.rounds where phase = 'open')";
        var open = $"""
            select r.* from {EventSql.RoundsBidIn("$4", after: OldestOpen)} own,
              lateral (select * from auction.rounds where id = own.round offset 0) r
            where phase = 'open' and {page}
            """;
        if (filter.Status is RoundStatus.Open or RoundStatus.Scheduled)
        {
            return open;
        }

        // A packed round has no entrants, but each of its bidders has an award at the round's own position.
        return $"({Ended("entrants")}) union all ({Ended("awards")}) union all ({open}) {firstRows}";

        string Ended(string table) =>
            $"""
                select r.* from (select position as own from auction.{table} where bidder = $4) n,
                  lateral (select * from auction.rounds where position = own offset 0) r
                where own {paging.Beyond} $1 and phase <> 'open' and {Matches(
                    filter
                )} order by own {paging.Order} limit $2
                """;
    }

    private static string ListSql(RoundFilter filter, Paging paging)
    {
        var visible = VisibleSql(filter, paging);

        // An open round's counts come from its last event, which is why the projection can skip bids.
        const string Bytes = "(length(r.opened) + coalesce(length(r.amendments), 0))";
        return $"""
            select r.position, (select xmin::text from auction.rounds where position = r.position),
              sum({Bytes}) over (order by r.position {paging.Order}) - {Bytes} < {NodeLimits.PageBytes},
              r.phase, r.reason, coalesce(e.bids, r.bids::text), coalesce(e.entries, r.entries),
              case when {Bytes} <= {SmallTermsBytes} then r.opened end,
              case when {Bytes} <= {SmallTermsBytes} then r.amendments end, r.terms_digest
            from ({visible}) r left join lateral {EventSql.Counts("r.id", onlyIf: "r.phase = 'open'")} e on true
            order by r.position {paging.Order}
            """;
    }

    private static ListedRow ReadRow(NpgsqlDataReader row) =>
        new(
            new(row.GetInt64(0), row.GetString(1)),
            FitsPage: row.GetBoolean(2),
            Phase: Enum.Parse<RoundStatus>(row.GetString(3), ignoreCase: true),
            Reason: row.TextOrNull(4),
            Bids: int.TryParse(row.GetString(5), CultureInfo.InvariantCulture, out var bids) ? bids : 0,
            Entries: row.GetInt32(6),
            SmallTerms: row.IsDBNull(7) ? null : ListedTerms.Read(row, 7),
            TermsDigest: row.TextOrNull(9)
        );

    private static RoundView View(ListedRow row, ListedTerms terms, DateTimeOffset now)
    {
        // With round keys, the entries that follow the first are the trustees' approvals.
        var lacksApprovals = terms.Opened.Terms.Trustees is { RoundKeys: true } panel && row.Entries <= panel.Ids.Count;
        var isScheduled = row.Phase == RoundStatus.Open && (lacksApprovals || now < terms.Opened.Terms.OpensAt);
        return new(terms.Opened)
        {
            Status = isScheduled ? RoundStatus.Scheduled : row.Phase,
            Reason = row.Reason,
            BidCount = row.Bids,
            EntryCount = row.Entries,
            Amendments = terms.Amendments,
            TermsDigest = row.TermsDigest,
        };
    }

    private sealed record ListedRow(
        RowVersion Version,
        bool FitsPage,
        RoundStatus Phase,
        string? Reason,
        int Bids,
        int Entries,
        ListedTerms? SmallTerms,
        string? TermsDigest
    );
}
