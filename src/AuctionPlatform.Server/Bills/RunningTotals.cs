using System.Globalization;

namespace AuctionPlatform.Server.Bills;

/// <summary>
/// The sums of awards and bill lines: each bidder's for ever and by day, and everyone's by day and by minute. So a
/// period's totals need single lines only at its ragged ends.
/// <para>
/// A <i>part</i> is a query for what some rows add, with the columns <c>bidder, at, currency, direction</c> and
/// <see cref="Sums"/>. Awards count toward the charges, and <c>lines</c> and <c>billed</c> toward the bills.
/// </para>
/// </summary>
internal static class RunningTotals
{
    private const string Sums = "awards, payment, charge, lines, billed";

    private const string Summed =
        "sum(awards) as awards, sum(payment) as payment, sum(charge) as charge, sum(lines) as lines, sum(billed) as billed";

    // A currency is free text, and may be too long for an index.
    private const string CurrencyHash = "coalesce(sha256(convert_to(currency, 'UTF8')), '')";

    // No bidder has this id.
    private const string Everyone = "''";

    private const int Day = 24 * 60;
    private const int Minute = 1;

    public static ReadModelTable ForEver { get; } =
        new(
            "totals",
            """
            create table auction.totals (
              bidder text collate "C",
              currency_hash bytea,
              direction int,
              currency text,
              awards bigint not null,
              payment numeric not null,
              charge numeric not null,
              primary key (bidder, currency_hash, direction)) with (fillfactor = 70);
            """
        );

    public static ReadModelTable ByPeriod { get; } =
        new(
            "period_totals",
            $"""
            create table auction.period_totals (
              bidder text collate "C", minutes int, start timestamptz, currency_hash bytea, direction int,
              currency text, awards bigint not null, payment numeric not null, charge numeric not null,
              lines bigint not null, billed numeric not null,
              primary key (bidder, minutes, start, currency_hash, direction)) with (fillfactor = 70);
            create index bidders_days on auction.period_totals (start) where bidder <> {Everyone};
            """
        )
        {
            Summary =
                $"with {Add(string.Join(" union all ", OfAwards("auction.awards"), OfLines("auction.bill_lines"), OfLines("auction.draw_awards")))}",
        };

    /// <summary>The part of these rows of <c>awards</c>.</summary>
    public static string OfAwards(string rows) =>
        $"""
            select bidder, settled_at as at, currency, direction, coalesce(pruned, 1) as awards,
              payment::numeric as payment, charge::numeric as charge,
              (goods <> '[]' and not by_delivery)::int as lines,
              case when goods <> '[]' and not by_delivery then charge::numeric else 0 end as billed
            from {rows}
            """;

    /// <summary>The part of these rows of <c>bill_lines</c> or <c>draw_awards</c>.</summary>
    public static string OfLines(string rows) =>
        $"""
            select bidder, at, currency, direction, 0 as awards, 0 as payment, 0 as charge,
              1 as lines, amount::numeric as billed
            from {rows}
            """;

    /// <summary>A delete that also takes its rows' part from every sum.</summary>
    public static string SubtractDeleted(string delete, Func<string, string> partOf)
    {
        var negated = $"""
            select bidder, at, currency, direction, -awards as awards, -payment as payment, -charge as charge,
              -lines as lines, -billed as billed
            from ({partOf("deleted")}) taken
            """;
        return $"with deleted as ({delete} returning *), {Add(negated)}";
    }

    /// <summary>What follows <c>with</c> in a statement that adds a part, which may be negative, to every sum.</summary>
    public static string Add(string part) =>
        $"""
            by_minute as materialized (
              select bidder, date_trunc('minute', at) as start, currency, direction, {Summed}
              from ({part}) part group by 1, 2, 3, 4),
            for_ever as (
              insert into auction.totals as t (bidder, currency_hash, direction, currency, awards, payment, charge)
              select bidder, {CurrencyHash}, direction, currency, sum(awards), sum(payment), sum(charge)
              from by_minute where (awards, payment, charge) <> (0, 0, 0) group by bidder, currency, direction
              on conflict (bidder, currency_hash, direction) do update
              set awards = t.awards + excluded.awards, payment = t.payment + excluded.payment,
                charge = t.charge + excluded.charge)
            insert into auction.period_totals as t (bidder, minutes, start, currency_hash, direction, currency, {Sums})
            select bidder, minutes, start, {CurrencyHash}, direction, currency, {Sums} from (
              select coalesce(bidder, {Everyone}) as bidder, {Day} as minutes, start, currency, direction, {Summed}
              from (select bidder, date_trunc('day', start, 'UTC') as start, currency, direction, {Sums} from by_minute) days
              group by start, currency, direction, rollup (bidder)
              union all
              select {Everyone}, {Minute}, start, currency, direction, {Summed}
              from by_minute group by start, currency, direction) sums
            on conflict (bidder, minutes, start, currency_hash, direction) do update
            set awards = t.awards + excluded.awards, payment = t.payment + excluded.payment,
              charge = t.charge + excluded.charge, lines = t.lines + excluded.lines, billed = t.billed + excluded.billed
            """;

    /// <summary>An insert that also adds its rows' part to every sum.</summary>
    public static string AddInserted(string insert, Func<string, string> partOf) =>
        $"with added as ({insert} returning *), {Add(partOf("added"))}";

    /// <summary>A table, for a <c>from</c> clause, of parts that together make up the period.</summary>
    /// <param name="period">The period.</param>
    /// <param name="whose">Whose parts.</param>
    /// <param name="format">An older node's projection keeps no sums by period, so until then none is used.</param>
    public static string Within(Period period, TotalsOf whose, DatabaseFormat format)
    {
        int[] spans = whose == TotalsOf.Everyone ? [Day, Minute] : [Day];
        var parts = Cover(period.Start().UtcTicks, period.End().UtcTicks, format.IsAtLeast(3) ? spans : [], whose);
        return $"({string.Join(" union all ", parts)}) parts";
    }

    /// <summary>Takes the longest spans that fit, and leaves both ends to the shorter ones.</summary>
    private static List<string> Cover(long from, long to, ReadOnlySpan<int> spans, TotalsOf whose)
    {
        if (spans is not [var minutes, .. var shorter])
        {
            return SingleLines(from, to, whose);
        }

        var ticks = minutes * TimeSpan.TicksPerMinute;
        var first = (from + ticks - 1) / ticks * ticks;
        var last = to / ticks * ticks;
        if (first >= last)
        {
            return Cover(from, to, shorter, whose);
        }

        var bidder = whose switch
        {
            TotalsOf.Everyone => $"= {Everyone}",
            TotalsOf.EachBidder => $"<> {Everyone}",
            _ => "= $1",
        };
        List<string> parts =
        [
            $"""
                select bidder, start as at, currency, direction, {Sums} from auction.period_totals
                where bidder {bidder} and minutes = {minutes} and {Between("start", first, last)}
                """,
        ];
        parts.AddRange(from < first ? Cover(from, first, shorter, whose) : []);
        parts.AddRange(last < to ? Cover(last, to, shorter, whose) : []);
        return parts;
    }

    private static List<string> SingleLines(long from, long to, TotalsOf whose)
    {
        var ofBidder = whose == TotalsOf.OneBidder ? " and bidder = $1" : "";
        return
        [
            OfAwards($"auction.awards where {Between("settled_at", from, to)}{ofBidder}"),
            OfLines($"auction.bill_lines where {Between("at", from, to)}{ofBidder}"),
            OfLines($"auction.draw_awards where {Between("at", from, to)}{ofBidder}"),
        ];
    }

    private static string Between(string column, long from, long to) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{column} >= '{new DateTime(from, DateTimeKind.Utc):O}' and {column} < '{new DateTime(to, DateTimeKind.Utc):O}'"
        );
}

internal enum TotalsOf
{
    /// <summary>All bidders together.</summary>
    Everyone,

    /// <summary>All bidders, each apart.</summary>
    EachBidder,

    /// <summary>The bidder that the query's first parameter names.</summary>
    OneBidder,
}
