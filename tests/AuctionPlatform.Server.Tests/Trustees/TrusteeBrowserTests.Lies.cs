using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.Trustees;

// This part holds what a trustee's page checks for itself.
public sealed partial class TrusteeBrowserTests
{
    [Fact]
    public async Task A_trustees_page_keeps_its_key_file_and_signs_one_signed_version_of_a_round()
    {
        using var committee = await Committee.FormAsync(site.Node, site.Clock);
        var terms = committee.Terms();
        var round = await site.Node.Operator.CreateRoundAsync(
            terms with
            {
                Trustees = terms.Trustees! with { RoundKeys = true },
            }
        );
        var (id, forger) = (round.Id, new Forger(site.Node));
        var page = await browser.OpenAsync(site.Node, committee.A.Key);
        var seat = new Seat(page, Path.Combine(committee.A.Folder, "trustee.key"), committee.A.Key);
        ConcurrentQueue<string> bodies = [];
        page.Request += (_, request) => bodies.Enqueue(Uri.UnescapeDataString($"{request.Url} {request.PostData}"));

        var real = await site.Node.Operator.GetSignedTermsAsync(id);
        await ReplyOnceAsync(
            page,
            "**/terms.json",
            real with
            {
                Checkpoint = real.Checkpoint.Replace("\n1\n", "\n2\n", StringComparison.Ordinal),
            }
        );
        await AnswerAsync(seat, id, "lacks the log's signature");

        // The node keeps the approval, and then asks for one of other terms under the same id.
        await page.RouteAsync("**/approval", route => route.AbortAsync(), new() { Times = 1 });
        await AnswerAsync(seat, id, "No answer came");
        var other = await forger.TermsAsync(id, shown => shown with { Title = "Other terms" });
        await page.VisitAsync($"/duties/{id}");
        var digest = VerifiedTerms.Verify(other, VerifierKey.Parse(committee.LogKey), id).Digest;
        await page.EvalOnSelectorAsync("#duty form", "(form, digest) => form.dataset.digest = digest", digest);
        await ReplyOnceAsync(page, "**/terms.json", other);
        await SignAsync(seat, "You have approved other terms");

        await AnswerAsync(seat, id, "Your approval is recorded");
        (await committee.OnceAsync(committee.B)).Succeeded();
        (await committee.OnceAsync(committee.C)).Succeeded();
        await (await site.Node.NewBidderAsync()).Client.BidAsync(id, 5);
        committee.PassDeadline();
        await page.Clock.SetSystemTimeAsync(site.Clock.GetUtcNow().UtcDateTime);
        await page.RouteAsync("**/release", route => route.AbortAsync(), new() { Times = 1 });
        await AnswerAsync(seat, id, "No answer came");

        // It keeps the release too, and closes the round again with no bid.
        var closing = await site.Node.ClientFor(committee.A.Key).GetClosingAsync(id);
        var closed = EntryText.Read(closing.Entries[^1]);
        string[] fork = [.. closing.Entries.SkipLast(2), EntryText.Write(closed with { Index = closed.Index - 1 })];
        await ReplyOnceAsync(page, "**/closing.json", new Closing(fork, forger.Sign(id, fork), []));
        await AnswerAsync(seat, id, "already opened this round with other bids");

        var secret = (string)JsonNode.Parse(await File.ReadAllTextAsync(seat.KeyFile))!["secret"]!;
        Assert.Equal(3, bodies.Count(body => body.Contains("signature=", StringComparison.Ordinal)));
        Assert.All(bodies, body => Assert.DoesNotContain(secret, body));
        Assert.DoesNotContain(secret, await page.Context.StorageStateAsync());
    }

    private static async Task ReplyOnceAsync<T>(IPage page, string url, T body) =>
        await page.RouteAsync(
            url,
            route => route.FulfillAsync(new() { ContentType = "application/json", Body = Asserts.Json(body) }),
            new() { Times = 1 }
        );
}
