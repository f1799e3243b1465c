using System.Globalization;
using AuctionPlatform.EventStore.Bills;
using AuctionPlatform.EventStore.Series;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.Stored;

/// <summary>A search from the end of a long stream stops at its find, however short PostgreSQL believes the stream to be.</summary>
public sealed class LatestEntryTests(Platform platform)
{
    private const int Entries = 20_000;
    private const int EntriesBetweenSummaries = 500;

    [Theory]
    [InlineData(0)]
    [InlineData(5_000)]
    [InlineData(Entries)]
    public async Task A_series_finds_its_last_summary_in_its_tail(int analyzedAt)
    {
        var type = $"case version % {EntriesBetweenSummaries} when 1 then 'series_summed' else 'series_entered' end";
        var database = await FillAsync("series/long", type, analyzedAt);

        var read = await CountRowsReadAsync(database, SeriesReader.LastSummary, $"'series/long', {Entries}");

        Assert.Equal(EntriesBetweenSummaries, read);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5_000)]
    [InlineData(Entries)]
    public async Task A_bill_finds_the_latest_line_of_an_award_in_one_row(int analyzedAt)
    {
        var database = await FillAsync("bill/long", "'bill_entered'", analyzedAt);
        var award = BillIndex.KeyOfAward("long", "spring");

        var read = await CountRowsReadAsync(database, BillIndex.Find, $"'{{}}', array['{award}'], '{{}}'");

        Assert.Equal(1, read);
    }

    private static async Task<int> CountRowsReadAsync(string database, string query, string arguments)
    {
        var counts = await TestNode.SqlAsync(
            database,
            $"""
            set enable_seqscan = off;
            set jit = off;
            prepare search as {query};
            create temporary table found as execute search ({arguments});
            select idx_tup_fetch + seq_tup_read from pg_stat_xact_user_tables where relname = 'mt_events';
            """
        );
        return int.Parse(counts.Single(), CultureInfo.InvariantCulture);
    }

    /// <summary>The statistics are taken when the stream has so many entries, or never if that is 0.</summary>
    private async Task<string> FillAsync(string stream, string type, int analyzedAt)
    {
        var database = await platform.PrepareDatabaseAsync();
        await TestNode.SqlAsync(
            database,
            $"""
            alter table auction.mt_events set (autovacuum_enabled = false);
            insert into auction.mt_streams (id, version) values ('{stream}', {Entries});
            {Insert(1, analyzedAt)};
            {(analyzedAt > 0 ? "analyze auction.mt_events;" : "")}
            {Insert(analyzedAt + 1, Entries)};
            """
        );
        return database;

        string Insert(int first, int last) =>
            $"""
                insert into auction.mt_events (seq_id, id, stream_id, version, type, data, timestamp)
                select nextval('auction.mt_events_sequence'), gen_random_uuid(), '{stream}', version, {type},
                    jsonb_build_object('entry', '"round":"spring"' || repeat(' ', 500)), now()
                from generate_series({first}, {last}) version
                """;
    }
}
