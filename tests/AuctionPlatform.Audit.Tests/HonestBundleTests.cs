using System.Text.Json.Nodes;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit.Tests;

public sealed class HonestBundleTests
{
    [Fact]
    public void Every_honest_round_verifies_in_full_and_in_each_private_copy()
    {
        var random = new Random(3);
        for (var trial = 0; trial < 200; trial++)
        {
            var isSale = random.Next(3) > 0;
            string[] bidders = [.. Enumerable.Range(0, random.Next(6)).Select(i => $"b{i}")];
            var server = new Operator(
                new RoundTerms
                {
                    Mechanism = random.GetItems(["round-robin", "ef1", "efx", "mms", "maximin", "nash"], 1)[0],
                    Direction = isSale ? Direction.Sale : Direction.Procurement,
                    Reserve = isSale ? 0.999m : 9.999m,
                    Decimals = random.Next(4),
                    Goods =
                    [
                        .. Enumerable.Range(0, random.Next(1, 8)).Select(i => new Good($"g{i}", random.Next(40) / 8m)),
                    ],
                    Roster =
                    [
                        .. bidders
                            .Append("idle")
                            .Select(bidder => new RosterLine(bidder, isSale ? random.Next(1, 4) / 2m : (Exact?)null)),
                    ],
                }
            );
            var receipts = bidders.ToDictionary(
                bidder => bidder,
                bidder => server.Bid(bidder, $"{(Exact)(random.Next(4, 12) / 4m)}")
            );
            var bundle = server.Settle();

            Assert.Empty(BundleVerifier.Verify(bundle, Operator.Key).LeftOut);
            foreach (var bidder in bidders.Append("idle"))
            {
                var result = BundleVerifier.Verify(
                    Operator.PrivateCopy(bundle, bidder),
                    Operator.Key,
                    receipts.GetValueOrDefault(bidder),
                    allowPartial: true
                );
                Assert.Equal(bidders.Any(other => other != bidder), result.LeftOut.Count > 0);
            }
        }
    }

    [Fact]
    public void A_missing_opening_fails_unless_partial_which_says_what_it_leaves_out()
    {
        var bundle = Rounds.Bidding().Server.Settle();

        Assert.All(
            [Operator.PrivateCopy(bundle, "bolt"), bundle with { Openings = [.. bundle.Openings.Skip(1)] }],
            lacking =>
            {
                Assert.Contains(
                    "lacks the opening of the bid of 'acme'",
                    Assert.Throws<VerificationException>(() => BundleVerifier.Verify(lacking, Operator.Key)).Message
                );
                Assert.Contains(BundleVerifier.Verify(lacking, Operator.Key, allowPartial: true).LeftOut, sentence =>
                    sentence.StartsWith("Ranking", StringComparison.Ordinal)
                );
            }
        );
    }

    [Fact]
    public void An_entry_may_be_signed_in_any_spelling_of_its_json()
    {
        var bundle = Rounds.Bidding().Server.Settle();
        var respelled = bundle
            .Entries.Select(entry => JsonNode.Parse(entry)!.AsObject().Reverse())
            .Select(fields => new JsonObject(
                fields.Select(field => KeyValuePair.Create(field.Key, field.Value?.DeepClone()))
            ))
            .Select(entry => entry.ToString().ReplaceLineEndings(""));

        Assert.Equal(
            RoundStatus.Settled,
            BundleVerifier.Verify(Operator.Resign(bundle, respelled), Operator.Key).Status
        );
        Assert.Throws<VerificationException>(() =>
            BundleVerifier.Verify(bundle with { Entries = [.. respelled] }, Operator.Key)
        );
    }

    [Fact]
    public void A_dropped_entry_is_named()
    {
        var bundle = Rounds.Bidding().Server.Settle();

        var error = Assert.Throws<VerificationException>(() =>
            BundleVerifier.Verify(
                bundle with
                {
                    Entries = [.. bundle.Entries.Where((_, index) => index != 3)],
                },
                Operator.Key
            )
        );

        Assert.Matches("signs 10 entries, but the bundle has 9.*Entry 3 .* carries index 4", error.Message);
    }
}
