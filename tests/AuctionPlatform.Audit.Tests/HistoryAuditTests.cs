using System.Security.Cryptography;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Rounds;
using static AuctionPlatform.Audit.Tests.SigningNode;

namespace AuctionPlatform.Audit.Tests;

/// <summary>An operator who has the master key, so that every signature is right.</summary>
public sealed class HistoryAuditTests : IDisposable
{
    private readonly SigningNode _node = new();
    private readonly string _state = Path.GetTempFileName();

    public HistoryAuditTests()
    {
        _node.Cancel("first");
        _node.Cancel("second");
    }

    public void Dispose() => File.Delete(_state);

    [Fact]
    public async Task An_honest_history_passes_and_a_later_audit_asks_only_for_new_rounds()
    {
        Assert.Empty((await _node.AuditAsync(statePath: _state)).Faults);
        _node.Cancel("third");

        var report = await _node.AuditAsync(statePath: _state);

        Assert.Empty(report.Faults);
        Assert.Equal(["third"], _node.BundlesAsked);
        Assert.Equal((6, 4), (report.Leaves, report.LeavesAuditedBefore));
    }

    [Fact]
    public async Task A_round_that_a_period_passed_over_is_verified_by_the_next_audit_that_covers_it()
    {
        await _node.AuditAsync(new(From: Noon.AddDays(1)), _state);
        Assert.Empty(_node.BundlesAsked);

        Assert.Empty((await _node.AuditAsync(statePath: _state)).Faults);
        Assert.Equal(["first", "second"], _node.BundlesAsked);
    }

    [Fact]
    public async Task A_round_that_is_run_again_is_named_even_if_only_the_state_knows_its_first_run()
    {
        await _node.AuditAsync(statePath: _state);
        _node.Cancel("first", "Once more");

        await AssertNamesAsync("round/first", "twice", _state);
        Assert.Equal(["first"], _node.BundlesAsked);
    }

    [Fact]
    public async Task A_round_that_ends_twice_is_named_though_neither_ending_is_in_the_period()
    {
        _node.Leaves.Add(_node.Leaves[1]);

        var fault = Assert.Single((await _node.AuditAsync(new(From: Noon.AddDays(1)))).Faults);

        Assert.Equal("round/first", fault.Subject);
    }

    [Fact]
    public async Task A_fault_is_named_again_by_the_next_audit()
    {
        _node.Bundles.Remove("second");

        await AssertNamesAsync("round/second", "gives no bundle", _state);
        await AssertNamesAsync("round/second", "gives no bundle", _state);
    }

    [Fact]
    public async Task Another_log_than_the_one_that_ended_is_named()
    {
        _node.Bundles["first"] = new Operator(Rounds.Terms with { Title = "Other" }, "first").Cancel();

        await AssertNamesAsync("round/first", "not the one of 2 that the ledger recorded");
    }

    [Fact]
    public async Task Terms_that_changed_after_the_opening_are_named()
    {
        _node.Leaves[0] = _node.Leaves[0] with { Root = _node.Leaves[2].Root };

        await AssertNamesAsync("round/first", "when it opened");
    }

    [Fact]
    public async Task A_round_that_took_bids_with_no_leaf_for_its_opening_is_named()
    {
        _node.Leaves.RemoveAt(0);

        await AssertNamesAsync("round/first", "no leaf for its opening");
    }

    [Fact]
    public async Task A_leaf_that_misdates_its_round_is_named()
    {
        _node.Leaves[3] = _node.Leaves[3] with { At = Noon.AddMinutes(1) };

        await AssertNamesAsync("round/second", "misstates");
    }

    [Fact]
    public async Task A_round_dated_before_the_period_but_entered_in_it_is_verified_with_it()
    {
        _node.Leaves[1] = _node.Leaves[1] with { At = Noon.AddDays(2) };

        await _node.AuditAsync(new(From: Noon.AddDays(1)));

        Assert.Equal(["first", "second"], _node.BundlesAsked);
    }

    [Fact]
    public async Task A_round_with_no_ending_is_named_if_it_is_gone_long_overdue_or_said_to_have_ended()
    {
        _node.Leaves.RemoveAt(3);
        await AssertNamesAsync("round/second", "does not show it");

        _node.Standings["second"] = new(RoundStatus.Open, Noon);
        await AssertNamesAsync("round/second", "was due to end");

        _node.Standings["second"] = new(RoundStatus.Settled, null);
        await AssertNamesAsync("round/second", "says that it has ended");

        _node.Standings["second"] = new(RoundStatus.Closed, Noon.AddDays(40).AddMinutes(-59));
        Assert.Empty((await _node.AuditAsync()).Faults);
    }

    [Fact]
    public async Task A_change_of_key_that_the_node_does_not_own_to_is_named()
    {
        _node.Leaves.Add(
            new()
            {
                Type = LeafType.Key,
                Size = 1,
                At = Noon,
                Handover = "a note",
            }
        );

        await AssertNamesAsync("ledger", "disagree about a change of its key");
    }

    [Fact]
    public async Task Two_changes_of_key_that_claim_one_leaf_are_named()
    {
        LogSigner[] keys = [.. "abc".Select(seed => new LogSigner("log", SHA256.HashData([(byte)seed])))];
        var root = SHA256.HashData([]);
        string[] handovers = [KeyHandover.Sign(keys[0], keys[1], 0, root), KeyHandover.Sign(keys[1], keys[2], 0, root)];
        var scope = new AuditScope(Period.Always, Noon, keys[2].SignLedger(0, root), handovers);
        using var audit = new HistoryAudit(_node, scope, VerifierKey.Parse(keys[0].VerifierKey));

        var report = await audit.RunAsync();

        Assert.Contains(new LedgerFault("ledger", "Two changes of its key both claim leaf 0."), report.Faults);
    }

    private async Task AssertNamesAsync(string subject, string words, string? state = null)
    {
        var fault = Assert.Single((await _node.AuditAsync(statePath: state)).Faults);
        Assert.Equal(subject, fault.Subject);
        Assert.Contains(words, fault.Detail);
    }
}
