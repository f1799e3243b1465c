using System.Text.Json.Nodes;
using AuctionPlatform.Audit;
using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Trustees;

public sealed class TrusteeRoundTests(JumpingNode site) : IClassFixture<JumpingNode>, IAsyncLifetime
{
    private Committee _committee = null!;
    private TestAccount _acme = null!;
    private TestAccount _bolt = null!;

    private TestNode Node => site.Node;

    public async ValueTask InitializeAsync()
    {
        _committee = await Committee.FormAsync(Node, site.Clock);
        _acme = await Node.NewBidderAsync("acme");
        _bolt = await Node.NewBidderAsync("bolt");
    }

    public ValueTask DisposeAsync()
    {
        _committee.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task Two_of_three_trustees_open_and_confirm_a_round_from_the_command_line()
    {
        var (a, b, c, files) = (_committee.A, _committee.B, _committee.C, _committee.Files);
        var (round, receipt, copy) = (TestNode.NewId("round"), files.PathOf("receipt.json"), files.PathOf("copy.json"));
        var goods = files.Write("goods.csv", "id,weight\ntop,3\nside,1\n");
        var deadline = $"{site.Clock.GetUtcNow().AddHours(1):O}";
        string[] terms =
        [
            "--goods",
            goods,
            "--closes-at",
            deadline,
            "--trustees",
            $"{a.Id},{b.Id},{c.Id}",
            "--threshold",
            "2",
        ];
        (await Node.RunAsync(["rounds", "create", "--id", round, .. terms])).Succeeded();
        Assert.Contains(c.PublicKey, (await Node.RunAsync("trustees", "list")).Succeeded().Output);

        var bid = await _committee.AsAsync(_acme.Key, ["bid", round, "5", "--receipt", receipt, .. _committee.Pins]);
        Assert.Contains(b.PublicKey, bid.Succeeded().Output);
        (await _committee.AsAsync(_acme.Key, "bid", round, "--show", "--receipt", receipt)).Succeeded();
        await _bolt.Client.BidAsync(round, 9);
        await _bolt.Client.BidAsync(round, 2);
        _committee.PassDeadline();

        Assert.Contains($"It waits for {b.Id}, {c.Id}.", (await _committee.OnceAsync(a)).Succeeded().Output);
        await RefusedAsync(409, "awaiting_trustees", () => Node.Operator.CloseAsync(round));
        await _committee.SeeThroughAsync(round, c);
        await _committee.SeeThroughAsync(round, a);

        (await _committee.AsAsync(_acme.Key, "rounds", "export", round, "--output", copy)).Succeeded();
        string[] verify = ["verify", copy, "--key", _committee.LogKey, "--receipt", receipt, "--partial"];
        var verified = (await Run.Auction([.. verify, .. _committee.Pins])).Succeeded().Output;
        Assert.Contains("the bid of 5", verified);
        Assert.Contains($"the trustees '{c.Id}' and '{a.Id}' verified the full bundle", verified);
        (await Run.Auction([.. verify, .. _committee.Pins[..4]])).Failed(1, $"names the trustee '{c.Id}'");
        var own = Assert.Single(JsonNode.Parse(File.ReadAllText(copy))!["openings"]!.AsArray());
        Assert.Equal("5", (string?)own!["amount"]);
        Assert.Equal("4.00", (await _acme.Client.GetOutcomeAsync(round)).Awards[0].Charge);
        Assert.True((await Node.Operator.ReplayAsync(round)).MatchesRecorded);
        Assert.NotNull(TrusteeKey.Parse(a.PublicKey).CosignatureIn(await Node.Operator.GetLedgerCheckpointAsync()));
        Assert.Empty((await Node.ClientFor(a.Key).ListDutiesAsync()).Items);
        Assert.Equal([new(round, DutyKind.Confirm)], (await Node.ClientFor(b.Key).ListDutiesAsync()).Items);
    }

    [Fact]
    public async Task An_audit_with_trustees_keys_names_an_unconfirmed_round_until_it_is_confirmed()
    {
        var from = $"{site.Clock.GetUtcNow().AddHours(1):O}";
        var round = await _committee.OpenAsync();
        await _acme.Client.BidAsync(round, 5);
        _committee.PassDeadline();
        (await _committee.OnceAsync(_committee.A)).Succeeded();
        await _committee.SeeThroughAsync(round, _committee.B);
        await Node.InstantRoundAsync();
        var archive = _committee.Files.PathOf("archive");
        string[] flags = ["--from", from, "--output", archive, .. _committee.Pins];

        var early = await Node.AuditAsync(await Node.LogKeyAsync(), flags);
        (await Run.Auction(["verify", archive, "--key", _committee.LogKey, .. _committee.Pins])).Failed(1, "fault");
        await _committee.SeeThroughAsync(round, _committee.C);
        var later = await Node.AuditAsync(await Node.LogKeyAsync(), flags);

        Assert.Contains("needs the confirmation of 2", Assert.Single(early.Faults()[$"round/{round}"]));
        Assert.Equal(2, (int?)later.Json["verified"]);
        Assert.Contains("example.org/chair cosigned the first", later.Error);
    }

    [Fact]
    public async Task A_bidder_delays_a_round_with_an_absent_trustee_by_no_more_than_the_stated_wait()
    {
        var round = await _committee.OpenAsync();
        var (junk, low) = (await Node.NewBidderAsync("junk"), await Node.NewBidderAsync("low"));
        var receipt = await _acme.Client.BidAsync(round, 5);
        await _committee.BidRawAsync(_bolt, round, 9, bytes => bytes[Envelope.LengthFor(1)] ^= 1);
        await _committee.BidRawAsync(junk, round, 9, bytes => bytes.AsSpan().Fill(7));
        await _committee.BidRawAsync(low, round, 0.5m);
        _committee.PassDeadline();
        (await _committee.OnceAsync(_committee.A)).Succeeded();
        Assert.Contains("complained of 2 bids", (await _committee.OnceAsync(_committee.B)).Succeeded().Output);
        Assert.Equal([_committee.C.Id], (await _acme.Client.GetTrusteeProgressAsync(round)).WaitingFor);

        site.Clock.Jump(TimeSpan.FromHours(1));

        // Only the sweep wakes it, since the list is read from the database.
        await Wait.UntilAsync("the round settles by itself", async () =>
            (await Node.Operator.ListRoundsAsync(RoundStatus.Settled)).Items.Any(item => item.Id == round)
        );
        await _committee.SeeThroughAsync(round, _committee.A, _committee.B);
        Assert.Equal(
            [VoidReason.Unopened, VoidReason.Unopened, VoidReason.Reserve],
            (await Node.Operator.GetTrusteeProgressAsync(round)).VoidBids.Select(bid => bid.Reason)
        );
        Assert.Equal(["g1", "g2"], Assert.Single((await Node.Operator.GetOutcomeAsync(round)).Awards).Goods);
        Assert.Empty((await _committee.VerifyAsync(Node.Operator, round)).LeftOut);
        await _committee.VerifyAsync(_acme.Client, round, receipt);
        Assert.Empty((await _acme.Client.GetAuditBundleAsync(round)).VoidBids!);
        Assert.Single((await low.Client.GetAuditBundleAsync(round)).VoidBids!);
    }

    [Fact]
    public async Task Too_few_answers_in_time_cancel_the_round_and_a_trustee_that_opened_it_says_so()
    {
        var round = await _committee.OpenAsync();
        await _acme.Client.BidAsync(round, 5);
        _committee.PassDeadline();
        (await _committee.OnceAsync(_committee.A)).Succeeded();

        site.Clock.Jump(TimeSpan.FromDays(7));
        await Wait.UntilAsync("it is cancelled", async () =>
            (await Node.Operator.GetRoundAsync(round)).Status == RoundStatus.Cancelled
        );

        (await _committee.OnceAsync(_committee.A)).Failed(
            1,
            "Too few trustees answered in time: 1",
            "The evidence is in"
        );
        (await _committee.OnceAsync(_committee.A)).Succeeded();
        Assert.DoesNotContain(round, (await _committee.OnceAsync(_committee.B)).Succeeded().Output);
        Assert.Null((await _committee.VerifyAsync(Node.Operator, round)).ConfirmedBy);
    }

    [Fact]
    public async Task A_node_whose_clock_runs_ahead_gets_no_share()
    {
        var round = await _committee.OpenAsync();
        await _acme.Client.BidAsync(round, 5);
        _committee.PassDeadline();

        (await _committee.OnceAsync(_committee.A, TimeProvider.System)).Failed(1, "The request is early");

        Assert.Empty((await Node.Operator.GetTrusteeProgressAsync(round)).Released);
        Assert.Single(Directory.GetFiles(Path.Combine(_committee.A.Folder, "evidence")));
        await _committee.SeeThroughAsync(round, _committee.A, _committee.B);
    }

    [Fact]
    public async Task A_bid_is_refused_on_the_bidders_machine_unless_the_round_is_what_it_expects()
    {
        var round = await _committee.OpenAsync();
        var plain = (await Node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;

        (await _committee.AsAsync(_acme.Key, ["bid", round, "5", .. _committee.Pins[..4]])).Failed(
            1,
            $"The bid was not sent. Round '{round}' names the trustee '{_committee.C.Id}', "
                + "whose key is not among those given"
        );
        (await _committee.AsAsync(_acme.Key, ["bid", plain, "5", .. _committee.Pins])).Failed(1, "has no trustees");
        (await _committee.AsAsync(_acme.Key, "bid", round, "5", "--trustee", "guild")).Failed(
            2,
            "neither a key nor a file"
        );
        await RefusedAsync(422, "misses_reserve", () => _acme.Client.BidAsync(round, 0.5m));

        Assert.Equal(1, (await Node.Operator.GetRoundAsync(round)).EntryCount);
        Assert.Equal(1, (await Node.Operator.GetRoundAsync(plain)).EntryCount);
    }

    [Fact]
    public async Task A_sealed_bid_that_is_repeated_with_its_key_adds_no_entry_even_from_a_new_process()
    {
        var round = await _committee.OpenAsync();
        Task<Run> BidAsync(string amount) =>
            _committee.AsAsync(_acme.Key, "bid", round, amount, "--idempotency-key", "once", "--json");

        var first = await BidAsync("5");

        Assert.Equal(first.Succeeded().Output, (await BidAsync("5")).Output);
        (await BidAsync("6")).Failed(1, "already used");
        await RefusedAsync(422, "idempotency_key_reused", () => _acme.Client.WithdrawAsync(round, "once"));
        await _acme.Client.WithdrawAsync(round);
        Assert.Equal(3, (await Node.Operator.GetRoundAsync(round)).EntryCount);
    }

    [Fact]
    public async Task The_node_refuses_terms_and_bids_that_do_not_fit_trustees()
    {
        var terms = _committee.Terms();
        var ids = terms.Trustees!.Ids;
        var twin = await Node.Operator.CreateTrusteeAsync(TestNode.NewId("twin"), _committee.A.PublicKey);
        Task<RawReply> CreateAsync(NewRound round) =>
            Node.SendAsync("POST", "/v1/rounds", TestNode.OperatorKey, Json(round));

        (await CreateAsync(terms with { Trustees = new(ids, 1) })).IsProblem(400, "bad_input", "from 2 to 3");
        (await CreateAsync(terms with { Trustees = new([ids[0], ids[0]], 2) })).IsProblem(400, "bad_input", "twice");
        (await CreateAsync(terms with { Trustees = new([ids[0], twin.Id], 2) })).IsProblem(
            400,
            "bad_input",
            "same key"
        );
        (await CreateAsync(terms with { Trustees = new(["nobody"], 1) })).IsProblem(422, "unknown_trustee", "nobody");
        (await CreateAsync(terms with { ClosesAt = null })).IsProblem(400, "bad_input", "closesAt");
        (await CreateAsync(terms with { FirmDeadline = false })).IsProblem(400, "bad_input", "firm");
        (await CreateAsync(terms with { ClosesAt = null, Bids = [new("acme", 5)] })).IsProblem(
            400,
            "bad_input",
            "nothing to seal"
        );
        await RefusedAsync(400, "bad_input", () => Node.Operator.CreateTrusteeAsync("other", _committee.LogKey));
        Assert.Equal((201, 200), ((await CreateAsync(terms)).Status, (await CreateAsync(terms)).Status));

        var path = $"/v1/rounds/{terms.Id}";
        var tooLong = Json(new NewSealedBid(Convert.ToBase64String(new byte[Envelope.LengthFor(4)])));
        (await Node.SendAsync("POST", $"{path}/bids", _acme.Key, """{"amount":5}""")).IsProblem(422, "needs_sealing");
        (await Node.SendAsync("POST", $"{path}/sealed-bids", _acme.Key, tooLong)).IsProblem(
            400,
            "bad_input",
            "420 bytes"
        );
        (await Node.SendAsync("POST", $"{path}/sealed-bids", _acme.Key, """{"envelope":"5"}""")).IsProblem(
            400,
            "bad_input"
        );
        await RefusedAsync(409, "deadline_firm", () => Node.Operator.CloseAsync(terms.Id!));
        await RefusedAsync(409, "not_amendable", () =>
            Node.Operator.AmendAsync(terms.Id!, new("Why.") { Title = "New" })
        );
    }

    [Fact]
    public async Task A_trustee_sees_only_its_own_rounds_and_the_node_takes_only_answers_that_verify()
    {
        var round = await _committee.OpenAsync();
        await _acme.Client.BidAsync(round, 5);
        var named = Node.ClientFor(_committee.A.Key);
        var stranger = Node.ClientFor((await Node.Operator.CreateTrusteeAsync(_acme.Id, _committee.A.PublicKey)).Key!);
        await RefusedAsync(409, "not_due", () => named.GetClosingAsync(round));
        _committee.PassDeadline();

        await RefusedAsync(404, "round_not_found", () => stranger.GetClosingAsync(round));
        await RefusedAsync(404, "round_not_found", () => stranger.GetBundleToConfirmAsync(round));
        await RefusedAsync(403, "wrong_role", () => Node.Operator.GetClosingAsync(round));
        await RefusedAsync(403, "wrong_role", () => named.GetOutcomeAsync(round));
        await RefusedAsync(422, "bad_answer", () => named.ReleaseAsync(round, new([], [1], "forged")));
        await RefusedAsync(409, "not_due", () => named.ConfirmAsync(round, "forged"));
        await RefusedAsync(422, "bad_answer", async () =>
            await named.CosignAsync(await named.GetLedgerCheckpointAsync())
        );
        await _committee.SeeThroughAsync(round, _committee.B, _committee.C);
        await RefusedAsync(422, "bad_answer", () => named.ConfirmAsync(round, "forged"));
    }

    [Fact]
    public async Task A_trustees_folder_is_never_overwritten_and_never_taken_for_empty_when_damaged()
    {
        var a = _committee.A;
        string[] init = ["trustee", "init", "--data", a.Folder, "--name"];
        var round = await _committee.OpenAsync();
        _committee.PassDeadline();
        (await _committee.OnceAsync(a)).Succeeded();

        Assert.Equal(a.PublicKey, Committee.LastLine(await Run.Auction([.. init, "example.org/guild"])));
        (await Run.Auction([.. init, "other"])).Failed(2, "already holds");
        (await Run.Auction([.. init, "two words"])).Failed(2, "no space");
        (await _committee.OnceAsync(a with { Folder = _committee.Files.PathOf("none") })).Failed(2, "holds no trustee");
        File.WriteAllText(Assert.Single(Directory.GetFiles(Path.Combine(a.Folder, "unfinished"))), "{");
        (await _committee.OnceAsync(a)).Failed(2, "is damaged");
        (await _committee.OnceAsync(_committee.B with { Key = _committee.C.Key })).Failed(
            1,
            $"This API key is that of the trustee '{_committee.C.Id}'",
            "your registered key"
        );
        Assert.Equal([a.Id], (await Node.Operator.GetTrusteeProgressAsync(round)).Released);
    }
}
