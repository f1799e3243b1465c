using System.Net;
using System.Net.Sockets;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using AuctionPlatform.Testing;
using AuctionPlatform.Web.Sharing;
using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.Deployment;

public sealed partial class OrganisationTests
{
    // As older Safari does.
    private const string NeedExtractablePublicKeys = """
        const deriveBits = SubtleCrypto.prototype.deriveBits;
        SubtleCrypto.prototype.deriveBits = function (how, ...rest) {
            return how.public?.extractable === false ? Promise.reject(new Error("OperationError")) : deriveBits.call(this, how, ...rest);
        };
        """;

    [Fact]
    public async Task Through_the_shipped_nginx_configuration_staff_sign_on_invite_follow_and_send_a_large_round()
    {
        await using var nginx = await Nginx.StartShippedAsync(firm.First, firm.Second);
        using var http = nginx.NewClient();

        var page = await UseConsoleAsync(nginx, "shipped");
        await page.GotoAsync(await page.InnerTextAsync("#new-invitation"));
        await page.ShowsAsync("You are invited as");
        var large = await new AuctionClient(nginx.Url, TestNode.OperatorKey, http).CreateRoundAsync(LargeRound());

        Assert.Equal(RoundStatus.Open, large.Status);
        Assert.Equal(HttpStatusCode.NotFound, (await http.GetAsync("/METRICS/")).StatusCode);
        Assert.Contains("GET /join", nginx.AccessLog);
        Assert.DoesNotMatch(@"invitation\.|code=", nginx.AccessLog);
    }

    [Fact]
    public async Task Behind_a_bare_nginx_the_console_works_and_a_client_names_the_limit_on_size()
    {
        await using var nginx = await Nginx.StartBareAsync(firm.First);
        using var http = nginx.NewClient();

        await UseConsoleAsync(nginx, "bare");
        var refusal = await Assert.ThrowsAsync<AuctionApiException>(() =>
            new AuctionClient(nginx.Url, TestNode.OperatorKey, http).CreateRoundAsync(LargeRound())
        );

        Assert.Contains("client_max_body_size", refusal.Message);
    }

    [Theory]
    [InlineData("127.0.0.1", false)]
    [InlineData("127.0.0.2", true)]
    public async Task Forwarded_headers_are_believed_from_a_trusted_proxy_alone(string sender, bool isBelieved)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Elsewhere loopback may have one address only.");
        using var client = new TcpClient(new IPEndPoint(IPAddress.Parse(sender), 0));
        await client.ConnectAsync(IPAddress.Loopback, firm.First.Url.Port);
        await client
            .GetStream()
            .WriteAsync("GET /sign-in/sso HTTP/1.0\r\nHost: node\r\nX-Forwarded-Host: outer\r\n\r\n"u8.ToArray());

        var reply = await new StreamReader(client.GetStream()).ReadToEndAsync();

        Assert.Contains($"redirect_uri=http%3A%2F%2F{(isBelieved ? "outer" : "node")}%2F", reply);
    }

    [Fact]
    public async Task Idle_connections_make_way_for_new_ones_and_an_open_feed_stays()
    {
        using var visitor = await Visitor.SignInAsync(firm.Second, TestNode.OperatorKey);
        using var feed = await visitor.FollowAsync();
        var idle = Enumerable.Range(0, 3 * Organisation.MostConnections).Select(_ => new TcpClient()).ToList();
        foreach (var client in idle)
        {
            await client.ConnectAsync(IPAddress.Loopback, firm.Second.Url.Port);
        }

        using var newcomer = new Visitor(firm.Second.Url);
        Assert.Equal(200, (await newcomer.GetAsync("/health/live")).Status);
        await Wait.UntilAsync("the longest idle are closed", () =>
            idle.Count(client => !client.Client.Poll(0, SelectMode.SelectRead)) <= Organisation.MostConnections
        );
        var round = await firm.First.Operator.CreateRoundAsync(TestNode.Round(1));
        while (!(await feed.ReadLineAsync() ?? throw new IOException("The feed ended.")).Contains(round.Id)) { }

        Assert.Contains(NodeLogs.Lines, line => line.Contains("limit on open files"));
        idle.ForEach(client => client.Dispose());
    }

    [Theory]
    [InlineData("4096", 3_328)]
    [InlineData("1024", 256)]
    [InlineData("unlimited", int.MaxValue)]
    public void The_bound_on_connections_leaves_files_for_the_rest_of_the_node(string files, int most) =>
        Assert.Equal(
            most,
            OpenConnections.MostUnder(["Max processes    7    7", $"Max open files    {files}    9999    files"])
        );

    [Fact]
    public async Task A_browser_that_needs_public_keys_to_be_extractable_can_seal()
    {
        var page = await browser.OpenAsync(firm.First, key: null);
        await page.EvaluateAsync($"() => {{ {NeedExtractablePublicKeys} }}");

        var length = await page.EvaluateAsync<int>(
            "async () => (await (await import('/assets/envelope.js')).publicKeyOf(new Uint8Array(32).fill(7))).length"
        );

        Assert.Equal(32, length);
    }

    // Past nginx's default of 1 MB.
    private static NewRound LargeRound() =>
        TestNode.Round() with
        {
            Goods = [.. Enumerable.Range(0, 9_000).Select(place => new Mechanisms.Good($"{place:d110}", 1))],
        };

    /// <summary>Signs on, sees a round arrive by the feed, and ends on a new invitation's link.</summary>
    private async Task<IPage> UseConsoleAsync(Nginx nginx, string id)
    {
        await firm.HireAsync(Role.Operator, id);
        var page = await browser.OpenAsync(firm.First, key: null, new() { IgnoreHTTPSErrors = true });
        await page.Context.ClearCookiesAsync();
        await page.GotoAsync(nginx.Url.AbsoluteUri);
        await page.RunAndWaitForResponseAsync(
            () => page.GetByText(SignOnButton).ClickAsync(),
            response => response.Url.Contains("/feed")
        );
        await firm.First.Operator.CreateRoundAsync(TestNode.Round(1) with { Title = $"Live behind {id} nginx" });
        await page.ShowsAsync($"Live behind {id} nginx");

        await page.GotoAsync($"{nginx.Url}bidders");
        await page.FillAsync("#id", $"guest-of-{id}");
        await page.PressAsync("Invite");
        Assert.StartsWith($"{nginx.Url}join?", await page.InnerTextAsync("#new-invitation"));
        Assert.True((await page.Context.CookiesAsync()).Single(cookie => cookie.Name.Contains("-pass-")).Secure);
        return page;
    }
}
