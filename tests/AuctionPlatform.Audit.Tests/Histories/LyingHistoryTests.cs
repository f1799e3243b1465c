using System.Text;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using static AuctionPlatform.Audit.Tests.ScriptedNode;
using static AuctionPlatform.Audit.Tests.Scripts;

namespace AuctionPlatform.Audit.Tests;

/// <summary>An operator who signs whatever it likes about series, draws, bills and prunes.</summary>
public sealed class LyingHistoryTests : IDisposable
{
    private static readonly string DearClick = Change(
        Change(LateClick, "\"4.00\"", "\"8.00\""),
        "\"4\",\"spent\":\"4\"",
        "\"8\",\"spent\":\"8\""
    );
    private static readonly Period FromFebruary = new(From: February);

    private readonly string _state = Path.GetTempFileName();

    public void Dispose() => File.Delete(_state);

    [Fact]
    public async Task An_honest_history_passes_whole_by_the_month_with_a_state_and_from_its_archive()
    {
        foreach (var node in Honest.Select(script => new ScriptedNode(script)))
        {
            File.Delete(_state);
            Assert.Empty((await node.AuditAsync(new(To: February), _state)).Faults);
            Assert.Empty((await node.AuditAsync(statePath: _state)).Faults);
            foreach (var period in (Period[])[Period.Always, FromFebruary])
            {
                var (report, archive) = await node.ArchiveAsync(period);
                Assert.Empty(report.Faults);
                Assert.Equal(Checks.Json(report), Checks.Json(await VerifyAsync(archive)));
            }
        }
    }

    [Fact]
    public async Task A_late_click_is_held_to_the_payment_in_the_ledger_and_not_to_the_bundle_that_the_node_shows()
    {
        var withRival = Change(
            Series,
            $"{Terms}|\"bidder\":\"bolt\"",
            $"{Terms}|\"bidder\":\"acme\",\"commitment\":\"@2\",\"origin\":1|\"bidder\":\"bolt\""
        );
        var dearer = Change(
            withRival,
            "\"@2\",\"origin\":1|\"bidder\":\"bolt\",\"commitment\":\"@2\"",
            "\"@2\",\"origin\":1|\"bidder\":\"bolt\",\"commitment\":\"@9\""
        );

        Names("bill/bolt", "winners or payments", await new ScriptedNode(dearer + DearClick).AuditAsync(FromFebruary));
        Names(
            "bill/bolt",
            "lacks its figures",
            await new ScriptedNode(dearer + DearClick) { HidesFigures = true }.AuditAsync(FromFebruary)
        );
    }

    [Fact]
    public async Task A_late_click_is_held_to_the_currency_and_the_budget_that_the_ledger_has()
    {
        var shownInPounds = Change(Series, $"}}],{Terms}", $"}}],{Change(Terms, "EUR", "GBP")}");
        var inPounds = new ScriptedNode(shownInPounds + Change(LateClick, "EUR", "GBP"));
        var budgeted = new ScriptedNode(
            Series + Change(LateClick, "\"spent\":\"4\"", $"\"spent\":\"4\",{Scripts.Budget}")
        );

        Names("bill/bolt", "currency or billing", await inPounds.AuditAsync(FromFebruary));
        Names("bill/bolt", "the verified outcome gives", await budgeted.AuditAsync(FromFebruary));
    }

    [Fact]
    public async Task A_delivery_cannot_rest_on_an_ending_that_is_only_in_another_ledger()
    {
        var dearer = Change(Spring, "\"@2\"", "\"@2.5\"");
        var node = new ScriptedNode($"{Spring}fork|0\n{dearer}{Change(Corrections, "10.00", "12.50").Split('\n')[0]}");

        Names("bill/cora", "not of the audited ledger", await node.AuditAsync(FromFebruary));
    }

    [Fact]
    public async Task A_prune_that_is_only_in_another_ledger_excuses_no_line()
    {
        await new ScriptedNode(Spring + Created).AuditAsync(statePath: _state);
        var node = new ScriptedNode($"{Spring}{Created}{Change(Corrections, "10.00", "99.00")}fork|1\n{Prune}");

        Names("log/prunes", "not of the audited ledger", await node.AuditAsync(statePath: _state));
    }

    [Fact]
    public async Task A_line_that_one_audit_leaves_to_the_next_is_checked_by_the_next()
    {
        var ofNoDraw = new ScriptedNode(Series + Change(DearClick, "d3", "none"));

        Assert.Empty((await ofNoDraw.AuditAsync(new(To: February), _state)).Faults);
        Names("bill/bolt", "does not prove round 'none'", await ofNoDraw.AuditAsync(statePath: _state));
    }

    [Fact]
    public async Task A_line_that_is_dated_after_its_leaf_is_named()
    {
        var postdated = Change(Change(DearClick, "d3", "none"), "2030-02-01", "2031-02-01").TrimEnd();

        Names(
            "bill/bolt",
            "dated after its leaf",
            await new ScriptedNode($"{Series}{postdated}|2030-02-01T00:00:00Z").AuditAsync()
        );
    }

    [Theory]
    [InlineData("""charge|{"name":"cora","weight":"10","payment":"20","charge":"20.00",""")]
    [InlineData("""line|{"kind":"award","amount":"20.00",""")]
    public async Task An_award_that_was_audited_is_not_listed_again_under_a_later_date(string start)
    {
        const string Rest = """ "round":"spring","bidder":"cora","direction":"sale","at":"2030-02-02T00:00:00Z"}""";
        await new ScriptedNode(Spring).AuditAsync(statePath: _state);

        Names("round/spring", "no such", await new ScriptedNode(Spring + start + Rest).AuditAsync(statePath: _state));
    }

    [Fact]
    public async Task An_opening_is_not_met_by_a_round_that_only_has_its_id()
    {
        var ordinary = Change(
            Change(Series, "\"series\":\"ads\",\"seriesSize\":3,", ""),
            "\"bidder\":\"acme\",\"commitment\":\"@3\",\"origin\":1|\"bidder\":\"bolt\",\"commitment\":\"@2\",\"origin\":2",
            "\"bidder\":\"bolt\",\"commitment\":\"@2\""
        );

        Names("round/ads.round-20300110T090000Z", "did not open with", await new ScriptedNode(ordinary).AuditAsync());

        // Before there were series, a caller could choose such an id.
        Assert.Empty(
            (await new ScriptedNode(Change(Spring, "spring", "ads.round-20300110T090000Z")).AuditAsync()).Faults
        );
    }

    [Theory]
    [InlineData("ads.draw-1-0-0000abcd", "one id")]
    [InlineData("ads.round-20300111T090000Z", "id of a scheduled round")]
    public async Task A_draw_has_an_id_of_its_own(string id, string words)
    {
        var firstBatch = Series[..Series.IndexOf("\nbill", StringComparison.Ordinal)];

        Names(
            "series/ads",
            words,
            await new ScriptedNode(
                Change(Change(firstBatch, "\"d1\"", $"\"{id}\""), "\"d2\"", $"\"{id}\"")
            ).AuditAsync()
        );
    }

    [Fact]
    public void The_copy_of_a_standing_bid_cannot_overrule_the_quality_that_the_ledger_has()
    {
        var script = Series.TrimEnd() + ",\"quality\":\"0.1\"";

        Assert.Contains(
            "no quality",
            Assert.Throws<IllegalHistoryException>(() => new ScriptedHistory(script)).Message
        );
    }

    [Fact]
    public void A_reserve_voids_the_standing_bids_also_where_the_log_had_none()
    {
        var terms = Rounds.Terms with { Reserve = null };

        Assert.True(SeriesRules.VoidsAllBids(terms, terms with { Reserve = 2 }));
        Assert.False(SeriesRules.VoidsAllBids(terms, terms with { Reserve = 0 }));
    }

    [Fact]
    public async Task Trustees_must_have_cosigned_the_draws_too()
    {
        var node = new ScriptedNode(Series);
        using var audit = new HistoryAudit(node, node.ScopeOf(null), Operator.Key);

        var report = await audit.RunAsync();

        Assert.Equal(report.Leaves, audit.LeavesToLastEnding);
    }

    [Fact]
    public async Task The_last_days_of_the_calendar_are_judged_like_any_other()
    {
        const string Opening =
            """series|{"type":"opened","series":"ads","index":3,"at":"9999-12-31T23:59:59Z","round":"ads.round-99991231T235959Z","opensAt":"9999-12-31T23:59:59Z"}""";

        Names(
            "round/ads.round-99991231T235959Z",
            "does not have it",
            await new ScriptedNode(Created + Opening).AuditAsync()
        );
        Assert.Equal(5, new Budget(1, BudgetPeriod.Week).DaysAround(DateOnly.MaxValue).Count());
    }

    [Theory]
    [InlineData("\"size\":4", "\"size\":3")]
    [InlineData("\"size\":4", "\"size\":8")]
    [InlineData("\"ads\"", "\"a\\tb\"")]
    public async Task A_state_whose_bookmark_was_edited_is_refused(string part, string replacement)
    {
        await new ScriptedNode(Spring + Created).AuditAsync(statePath: _state);
        var header = Change(File.ReadLines(_state).First(), part, replacement);
        using (var file = File.Create(_state))
        {
            using var lines = new CheckedLinesWriter(file);
            lines.WriteLine(Encoding.UTF8.GetBytes(header));
            lines.End();
        }

        Assert.Contains("bookmark", Assert.Throws<FormatException>(() => AuditState.Read(_state)).Message);
    }

    private static string Change(string script, string part, string replacement)
    {
        Assert.Contains(part, script);
        return script.Replace(part, replacement, StringComparison.Ordinal);
    }

    private static void Names(string subject, string words, AuditReport report)
    {
        var fault = Assert.Single(report.Faults);
        Assert.Equal(subject, fault.Subject);
        Assert.Contains(words, fault.Detail);
    }
}
