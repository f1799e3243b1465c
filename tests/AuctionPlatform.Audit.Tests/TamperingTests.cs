using System.Text;
using System.Text.Json;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit.Tests;

/// <summary>Each field and each entry in turn.</summary>
public sealed class TamperingTests
{
    private readonly Random _random = new(7);

    public static TheoryData<string> Kinds =>
        [.. Auctioneer.Mechanisms, "procurement", "quality", "one winner", "two capped"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void No_fact_of_a_full_bundle_can_be_touched(string kind) =>
        AssertEveryEditFails(Rounds.Bidding(Rounds.Named(kind)).Server.Settle(), json =>
            BundleVerifier.Verify(AuditFiles.ReadBundle(json), Operator.Key)
        );

    [Theory]
    [MemberData(nameof(Kinds))]
    public void No_fact_of_a_private_copy_can_be_touched(string kind) =>
        AssertEveryEditFails(Operator.PrivateCopy(Rounds.Bidding(Rounds.Named(kind)).Server.Settle(), "bolt"), json =>
            BundleVerifier.Verify(AuditFiles.ReadBundle(json), Operator.Key, allowPartial: true)
        );

    [Fact]
    public void No_fact_of_a_cancelled_round_can_be_touched() =>
        AssertEveryEditFails(Rounds.Bidding().Server.Cancel(), json =>
            BundleVerifier.Verify(AuditFiles.ReadBundle(json), Operator.Key)
        );

    [Fact]
    public void No_fact_of_a_receipt_can_be_touched()
    {
        var (server, bid, withdrawal) = Rounds.Bidding();
        var bundle = server.Settle();

        Assert.All([bid, withdrawal], receipt =>
            AssertEveryEditFails(receipt, json =>
                BundleVerifier.Verify(bundle, Operator.Key, AuditFiles.ReadReceipt(json))
            )
        );
    }

    [Fact]
    public void No_fact_inside_an_entry_can_be_touched_even_by_the_holder_of_the_key()
    {
        var server = Rounds.Bidding().Server;
        var lastReceipt = server.Bid("cora", "3.5");
        var bundle = server.Settle();
        var edits =
            from entry in bundle.Entries.Index()
            from edit in JsonEdits.Of(entry.Item, _random)
            where
                entry.Index <= lastReceipt.Index
                || edit.What is not ("$.reason: changed" or "$.reason: lengthened" or "$.at: changed")
            select (
                What: $"entry {entry.Index}, {edit.What}",
                Entries: bundle.Entries.Select((text, index) => index == entry.Index ? edit.Json : text)
            );

        // After the last receipt, only the times and the wording of the reason are the operator's to choose.
        Assert.All(edits, edit =>
            AssertFails(edit.What, () =>
                BundleVerifier.Verify(Operator.Resign(bundle, edit.Entries), Operator.Key, lastReceipt)
            )
        );
    }

    [Fact]
    public void A_private_copy_can_be_given_no_money_that_it_does_not_open()
    {
        var full = Rounds.Bidding().Server.Settle();
        var copy = Operator.PrivateCopy(full, "bolt");
        var (shown, rival) = (copy.Outcome!, copy.Outcome!.Awards[0]);
        Outcome[] padded =
        [
            shown with
            {
                Revenue = full.Outcome!.Revenue,
            },
            shown with
            {
                Welfare = full.Outcome.Welfare,
            },
            .. new[] { rival with { Amount = 9 }, rival with { Payment = 9 }, rival with { Charge = "9.00" } }.Select(
                award => shown with { Awards = [award, .. shown.Awards.Skip(1)] }
            ),
        ];

        Assert.All(padded, outcome =>
            Assert.Contains(
                "nothing to back it",
                Assert
                    .Throws<VerificationException>(() =>
                        BundleVerifier.Verify(copy with { Outcome = outcome }, Operator.Key, allowPartial: true)
                    )
                    .Message
            )
        );
    }

    [Fact]
    public void A_number_of_the_outcome_has_one_spelling()
    {
        var json = JsonSerializer.SerializeToNode(Rounds.Bidding().Server.Settle(), AuctionJson.Options)!;
        json["outcome"]!["awards"]![0]!["amount"] = "15.250";

        Assert.Contains(
            "outcome.awards[0].amount",
            Assert.Throws<VerificationException>(() => AuditFiles.ReadBundle(Encoding.UTF8.GetBytes($"{json}"))).Message
        );
    }

    [Fact]
    public void A_cut_off_or_garbled_file_fails_with_a_sentence()
    {
        var bytes = JsonSerializer.SerializeToUtf8Bytes(Rounds.Bidding().Server.Settle(), AuctionJson.Options);
        for (var at = 0; at < bytes.Length; at += 1 + _random.Next(8))
        {
            byte[] garbled = [.. bytes[..at], (byte)(bytes[at] ^ (1 << _random.Next(8))), .. bytes[(at + 1)..]];
            AssertFails($"cut at {at}", () =>
                BundleVerifier.Verify(AuditFiles.ReadBundle(bytes.AsMemory(0, at)), Operator.Key)
            );
            AssertFails($"garbled at {at}", () => BundleVerifier.Verify(AuditFiles.ReadBundle(garbled), Operator.Key));
        }
    }

    private static void AssertFails(string what, Func<Verification> verify)
    {
        var error = Record.Exception(verify);
        Assert.True(
            error is VerificationException { Message: [>= 'A' and <= 'Z', .., '.'] },
            $"{what}: {error?.ToString() ?? "it verified"}"
        );
    }

    private void AssertEveryEditFails<T>(T honest, Func<byte[], Verification> verify)
    {
        var json = JsonSerializer.Serialize(honest, AuctionJson.Options);
        var edits = JsonEdits.Of(json, _random).ToList();

        Assert.Equal("spring", verify(Encoding.UTF8.GetBytes(json)).Round);
        Assert.True(edits.Count > 20);
        Assert.All(edits, edit => AssertFails(edit.What, () => verify(Encoding.UTF8.GetBytes(edit.Json))));
    }
}
