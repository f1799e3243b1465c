using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Audit.Tests;

public sealed class RoundKeyTests
{
    private static readonly DateTimeOffset Noon = Hall.Deadline.AddHours(-1);

    [Theory]
    [InlineData(2, 3, "ab ac bc abc")]
    [InlineData(3, 4, "abc abd acd bcd")]
    public void Whichever_trustees_answer_exactly_the_untouched_envelopes_open(
        int threshold,
        int trustees,
        string groups
    )
    {
        var random = new Random(threshold);
        var hall = new Hall(threshold, trustees, roundKeys: true);
        List<string> sound = [];
        for (var bidder = 1; bidder <= 40; bidder++)
        {
            var bytes = hall.Seal($"bidder-{bidder}", bidder).Envelope.Bytes.ToArray();
            if (random.Next(4) == 0)
            {
                sound.Add($"{bidder}");
            }
            else
            {
                bytes[random.Next(bytes.Length)] ^= (byte)(1 << random.Next(8));
            }

            hall.Bid($"bidder-{bidder}", new Envelope(bytes));
        }

        foreach (var group in groups.Split(' '))
        {
            var found = hall.Open(hall.Releases(group));
            Assert.Equal(sound, found.Openings.Select(opening => opening.Amount));
            Assert.All(found.VoidBids, bid => Assert.Equal(VoidReason.Malformed, bid.Reason));
        }

        BundleVerifier.Verify(hall.Settle(groups.Split(' ')[0]), Hall.Key);
    }

    [Fact]
    public void The_node_cannot_call_a_sound_bid_void_with_the_real_keys_or_with_others()
    {
        foreach (var (share, fault) in new[] { (null, "shares show otherwise"), (new byte[32], "not the trustees'") })
        {
            var hall = new Hall(roundKeys: true);
            var bid = hall.Bid("acme", 5);
            var releases = hall.Releases("ab");
            var keys = releases.Select(release => new Domain.Proofs.TrusteeShare(
                release.Key,
                share is null ? release.Value.Shares[0] : Convert.ToBase64String(share)
            ));
            var voided = hall.Open(releases) with
            {
                Openings = [],
                VoidBids = [new(bid.Index, "acme", VoidReason.Malformed)],
                Evidence = [new(bid.Index, hall.Close().Envelopes[0], [.. keys])],
            };

            Refused(fault, () => BundleVerifier.Verify(hall.Settle(voided), Hall.Key));
        }
    }

    [Fact]
    public void An_amendment_needs_a_threshold_of_signatures_on_that_very_proposal()
    {
        var hall = new Hall(roundKeys: true);
        hall.Propose(new("Holiday") { ClosesAt = Hall.Deadline.AddDays(1) });
        hall.Approve("a");
        hall.Approve("c");
        var entries = hall.Entries;
        Assert.Equal(Hall.Deadline.AddDays(1), Hall.TermsOf(entries).Terms.ClosesAt);

        string Later(string entry) => entry.Replace("2030-02-01", "2030-02-02", StringComparison.Ordinal);
        var tooSoon = EntryText.Write(EntryText.Read(entries[^1]) with { Index = entries.Count - 2 });
        Refused("not a proposal that a threshold", () => Hall.TermsOf([.. entries.SkipLast(2), tooSoon]));
        Refused("not a proposal that a threshold", () => Hall.TermsOf([.. entries.SkipLast(1), Later(entries[^1])]));
        Refused("did not sign its approval of the proposal", () => Hall.TermsOf([.. entries.Select(Later)]));
    }

    [Fact]
    public void A_trustee_that_has_released_or_whose_clock_is_past_the_deadline_approves_no_later_one()
    {
        var hall = new Hall(roundKeys: true);
        hall.Propose(new("Holiday") { ClosesAt = Hall.Deadline.AddDays(1) });
        var terms = Hall.TermsOf(hall.Entries);
        var trustee = Hall.Trustees["a"];

        Assert.Null(trustee.Approve(terms, null, null, Hall.Deadline));
        Refused("already opened", () => trustee.Approve(terms, null, "a closing", Noon));
    }

    [Fact]
    public void The_same_first_entry_in_another_log_has_other_round_keys()
    {
        var opened = new Hall(roundKeys: true).Entries[0];
        var other = new LogSigner("example.org/other", Hall.Bytes("seed"));
        var checkpoint = other.Sign("spring", 1, MerkleProof.LeafHash(System.Text.Encoding.UTF8.GetBytes(opened)));
        var there = VerifiedTerms.Verify(
            new(checkpoint, [new(0, opened, [])]),
            VerifierKey.Parse(other.VerifierKey),
            "spring"
        );

        Assert.NotEqual(RoundKeyFor(Hall.TermsOf([opened])), RoundKeyFor(there));

        static string? RoundKeyFor(VerifiedTerms terms) =>
            Hall.Trustees["a"].Approve(terms, null, null, Noon)!.Value.Approval.RoundKey;
    }

    [Fact]
    public void The_manual_has_the_vectors()
    {
        var hall = new Hall(roundKeys: true);
        var bid = hall.Panel.Seal("acme", 2.5m, [.. Enumerable.Range(0, 32).Select(number => (byte)number)]);
        hall.Bid("acme", bid.Envelope);
        var releases = hall.Releases("ac");
        var opening = Assert.Single(hall.Open(releases).Openings);
        var approvals = hall.Entries.Select(entry => EntryText.Read(entry)).OfType<Approved>().ToList();
        string[] vectors =
        [
            $"opened\n{hall.Entries[0]}",
            $"leaf hash      {Convert.ToBase64String(hall.Panel.OpenedHash.Span)}",
            $"digest         {Hall.TermsOf(hall.Entries).Digest}",
            $"a's secret     {Convert.ToBase64String(Hall.Bytes("trustee a"))}",
            .. approvals.Select(approved => $"{approved.Trustee}'s round key  {approved.RoundKey}"),
            $"a's approval   {approvals[0].Signature}",
            $"seed           {bid.Seed}",
            $"envelope\n{bid.Envelope}",
            $"its hash       {bid.Envelope.Hash}",
            $"closing\n{Statements.BodyOf(hall.Close().Checkpoint)}",
            $"a's release    {releases["a"].Signature}",
            .. releases.Select(release => $"{release.Key}'s share      {release.Value.Shares[0]}"),
            $"amount         {opening.Amount}",
            $"salt           {opening.Salt}",
        ];
        var docs = File.ReadAllText(Path.Combine(Testing.Repository.Root, "docs", "reference", "audit-format.md"))
            .ReplaceLineEndings("");

        var lacking = vectors.Where(vector => !docs.Contains(vector.ReplaceLineEndings(""), StringComparison.Ordinal));
        Assert.True(!lacking.Any(), $"The manual lacks:\n{string.Join('\n', lacking)}");
    }

    private static void Refused(string words, Func<object?> check) =>
        Assert.Contains(words, Assert.Throws<VerificationException>(check).Message);
}
