using System.Text.Json.Nodes;
using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Server.Tests.Releases;

namespace AuctionPlatform.Server.Tests.Trustees;

// This part lets the relay change any one field of any reply. The oracle is the same command's run on honest replies.
public sealed partial class LyingNodeTests
{
    // A larger number tries every field.
    private static readonly int Trials = Environment.GetEnvironmentVariable("AUCTION_EVERY_FIELD") is null ? 20 : 9_999;

    [Theory]
    [InlineData("plain")]
    [InlineData("round keys")]
    [InlineData("shares")]
    public async Task With_any_one_field_changed_a_bid_gives_the_honest_receipt_or_is_refused(string form)
    {
        var round = await OpenAsync(form);

        await HoldsAgainstAnyFieldAsync(async () =>
        {
            File.Delete(ReceiptFile);
            var run = await BidViaRelayAsync(round, "--idempotency-key", "once");
            return (run, run.ExitCode == 0 ? run.Output + File.ReadAllText(ReceiptFile) : null);
        });
    }

    [Theory]
    [InlineData("round keys")]
    [InlineData("shares")]
    public async Task With_any_one_field_changed_a_trustee_signs_only_what_is_honest_and_a_verifier_passes_no_more(
        string form
    )
    {
        var round = await OpenAsync(form);
        (await BidViaRelayAsync(round)).Succeeded();
        await _bolt.Client.BidAsync(round.Id, 5);
        _committee.PassDeadline();
        (await _committee.OnceAsync(_committee.A)).Succeeded();

        await HoldsForTrusteeAsync(_committee.B);

        await _committee.SeeThroughAsync(round.Id, _committee.A, _committee.B);
        await HoldsAgainstAnyFieldAsync(() => FetchAndVerifyAsync(round));
    }

    private Task<RoundView> OpenAsync(string form) =>
        form switch
        {
            "plain" => OpenAsync(Lot() with { Trustees = null }),
            "shares" => OpenAsync(Lot()),
            _ => ApprovedAsync(LotWithRoundKeys()),
        };

    /// <summary>A trustee's result is what it sends. Each run but the honest one is on a copy of its folder.</summary>
    private async Task HoldsForTrusteeAsync(Member member)
    {
        var before = _committee.Files.PathOf(Path.GetRandomFileName());
        ReleaseWriter.CopyFolder(member.Folder, before);
        var folder = member.Folder;
        await HoldsAgainstAnyFieldAsync(async () =>
        {
            var run = await OnceViaRelayAsync(member with { Folder = folder });
            folder = _committee.Files.PathOf(Path.GetRandomFileName());
            ReleaseWriter.CopyFolder(before, folder);
            return (run, null);
        });
    }

    private async Task<(Run, string?)> FetchAndVerifyAsync(RoundView round)
    {
        var bundle = _committee.Files.PathOf("copy.json");
        var export = await _committee.AsAsync(
            _acme.Key,
            ["rounds", "export", round.Id, "--output", bundle, .. _relay.Via]
        );
        var proof = await _committee.AsAsync(_acme.Key, ["ledger", "proof", round.Id, .. _relay.Via]);
        if (export.ExitCode != 0 || proof.ExitCode != 0)
        {
            return (export.ExitCode != 0 ? export : proof, null);
        }

        string[] evidence = ["--receipt", ReceiptFile, "--proof", _committee.Files.Write("proof", proof.Output)];
        string[] known = ["--key", _committee.LogKey, "--terms", round.TermsDigest!, .. _committee.Pins];
        var run = await Run.Auction(["verify", bundle, "--partial", "--cosigned", "2", .. evidence, .. known]);
        return (run, run.ExitCode == 0 ? run.Output + JsonNode.Parse(File.ReadAllText(bundle))!["outcome"] : null);
    }

    private async Task HoldsAgainstAnyFieldAsync(Func<Task<(Run Run, string? Result)>> command)
    {
        _relay.Answer = _relay.PassAsync;
        _relay.Drain();
        var honest = await command();
        honest.Run.Succeeded();
        var changes = new FieldChanges(_relay.Drain(), new Random(25));
        var refusals = 0;
        foreach (var (where, answer) in changes.Sample(Trials))
        {
            _relay.Answer = answer;
            var (run, result) = await command();

            var sent = _relay.Drain().Select(passed => passed.Asked).Where(asked => asked.Method == "POST");
            Assert.True(sent.All(changes.WasSent), $"With {where} changed, it sent something else.");
            Assert.True(run.ExitCode != 0 || result == honest.Result, $"With {where} changed: {run.Output}");
            Assert.True(run.ExitCode == 0 || run.Error.Length > 0, $"With {where} changed, it gave no reason.");
            Assert.DoesNotContain("Object reference", run.Error);
            refusals += run.ExitCode == 0 ? 0 : 1;
        }

        _relay.Answer = _relay.PassAsync;
        Assert.True(refusals > 0, "No change reached the command.");
    }
}
