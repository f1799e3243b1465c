using System.Globalization;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Bills;
using AuctionPlatform.EventStore.Pruning;
using AuctionPlatform.EventStore.Series;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.ReadModels;
using Marten;

namespace AuctionPlatform.Server.Series;

/// <summary>What a page of events adds to the lists of series and of their rounds, and to their daily totals.</summary>
internal sealed class SeriesRows
{
    /// <summary>A restored series is woken once, and then says when its next opening is.</summary>
    public const string Alarms = "select 'series/' || id, '-infinity'::timestamptz from auction.series";

    private readonly List<string> _created = [];
    private readonly List<(
        string Series,
        long Position,
        DateTimeOffset At,
        string? Round,
        int? Batch,
        int Count,
        (DateOnly Day, Exact Billed)? Draws
    )> _rounds = [];
    private readonly Dictionary<(string Series, DateOnly Day), (long Draws, Exact Billed)> _days = [];
    private readonly List<(long Position, int Rank, BillLine Line)> _awards = [];
    private readonly List<(string Round, string Revenue)> _settled = [];

    public static ReadModelTable Table { get; } =
        new("series", """create table auction.series (id text collate "C" primary key);""");

    /// <summary>A row is a scheduled round, or a whole batch of draws.</summary>
    public static ReadModelTable Rounds { get; } =
        new(
            "series_rounds",
            """
            create table auction.series_rounds (
                position bigint, at timestamptz not null, batch int, count int not null, series text collate "C",
                round text collate "C", revenue numeric, day date, primary key (series, position));
            create index series_openings on auction.series_rounds (series, position) where round is not null;
            create index series_by_round on auction.series_rounds (round) where round is not null;
            """
        );

    public static ReadModelTable Days { get; } =
        new(
            "series_days",
            """
            create table auction.series_days (
                series text collate "C", day date, draws bigint not null, billed numeric not null,
                primary key (series, day)) with (fillfactor = 50);
            """
        );

    /// <summary>The bills' lines for draws that are billed by award. The rank only keeps a batch's lines apart.</summary>
    public static ReadModelTable Awards { get; } =
        new(
            "draw_awards",
            """
            create table auction.draw_awards (
                at timestamptz not null, position bigint not null, rank int not null, direction int not null,
                bidder text collate "C" not null, round text collate "C" not null, currency text, weight text not null, amount text not null, pruned int);
            create index draw_awards_by_time on auction.draw_awards (at, position, rank);
            create index draw_awards_by_bidder on auction.draw_awards (bidder, at);
            """
        );

    public void AddSeries(string id) => _created.Add(id);

    public void Add(long position, Entry entry)
    {
        if (entry is Opened { Series: { } series })
        {
            _rounds.Add((series, position, entry.At, entry.Round, null, 1, null));
        }
    }

    public void Add(Entry settled, Outcome outcome)
    {
        if (SeriesIds.IsOfOpening(settled.Round))
        {
            _settled.Add((settled.Round, CurrencyLabel.SumCharges(outcome.Awards.Select(award => award.Charge!))));
        }
    }

    public void Add(long position, StoredDraws stored)
    {
        var batch = stored.Batch;
        var lines = stored.AwardLines();
        var billed = lines.Aggregate(Exact.Zero, (sum, line) => sum + Exact.Parse(line.Amount));
        _rounds.Add((batch.Series, position, batch.At, null, batch.Index, batch.Count, (batch.Day, billed)));
        _awards.AddRange(lines.Select((line, place) => (position, place + 1, line)));
        AddToDay(batch.Series, batch.Day, batch.Count, billed);
    }

    /// <summary>A day keeps what its pruned draws came to. Whoever deletes their rows takes those off it.</summary>
    public void Add(PrunedDay pruned) => AddToDay(pruned.Series, pruned.Day, pruned.Draws, pruned.Billed);

    public void Add(StoredBillEntry billed)
    {
        if (billed.Entry is { Series: { } series, Day: { } day })
        {
            AddToDay(series, day, draws: 0, Exact.Parse(billed.Figures.Amount));
        }
    }

    public void Queue(IDocumentOperations operations, bool withTotals)
    {
        Rows.Of(_created).Column("id", id => id).QueueInsert(operations, "auction.series");
        var rounds = Rows.Of(_rounds)
            .Column("series", row => row.Series)
            .Column("position", row => row.Position)
            .Column("at", row => row.At.ToUniversalTime())
            .Column("round", row => row.Round)
            .Column("batch", row => row.Batch)
            .Column("count", row => row.Count)
            .Column("day", row => row.Draws?.Day)
            .Column("revenue", row => row.Draws?.Billed.ToString());
        rounds.Queue(
            operations,
            $"""
            insert into auction.series_rounds ({rounds.Names})
            select series, position, at, round, batch, count, day, revenue::numeric from {rounds.Given}
            """
        );
        var settled = Rows.Of(_settled).Column("round", row => row.Round).Column("revenue", row => row.Revenue);
        settled.Queue(
            operations,
            $"update auction.series_rounds r set revenue = given.revenue::numeric from {settled.Given} where r.round = given.round"
        );
        var awards = Rows.Of(_awards)
            .Column("at", row => row.Line.At.ToUniversalTime())
            .Column("position", row => row.Position)
            .Column("rank", row => row.Rank)
            .Column("direction", row => (int)row.Line.Direction)
            .Column("bidder", row => row.Line.Bidder)
            .Column("round", row => row.Line.Round)
            .Column("currency", row => row.Line.Currency)
            .Column("weight", row => row.Line.Quantity.ToString())
            .Column("amount", row => row.Line.Amount);
        var insert = awards.InsertInto("auction.draw_awards");
        awards.Queue(operations, withTotals ? RunningTotals.AddInserted(insert, RunningTotals.OfLines) : insert);
        QueueDays(operations);
    }

    private void AddToDay(string series, DateOnly day, long draws, Exact billed)
    {
        var before = _days.GetValueOrDefault((series, day));
        _days[(series, day)] = (before.Draws + draws, before.Billed + billed);
    }

    private void QueueDays(IDocumentOperations operations)
    {
        var days = Rows.Of(_days)
            .Column("series", row => row.Key.Series)
            .Column("day", row => row.Key.Day.ToString("O", CultureInfo.InvariantCulture))
            .Column("draws", row => row.Value.Draws)
            .Column("billed", row => row.Value.Billed.ToString());
        days.Queue(
            operations,
            $"""
            insert into auction.series_days as d (series, day, draws, billed)
            select series, day::date, draws, billed::numeric from {days.Given}
            on conflict (series, day) do update set draws = d.draws + excluded.draws, billed = d.billed + excluded.billed
            """
        );
    }
}
