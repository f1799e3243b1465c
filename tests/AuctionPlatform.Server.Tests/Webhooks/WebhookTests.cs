using System.Globalization;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Bills;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Server.Tests.Webhooks;

public sealed class WebhookTests(Platform platform) : IAsyncLifetime
{
    private Receiver _receiver = null!;
    private TestNode _node = null!;

    public async ValueTask InitializeAsync() =>
        (_receiver, _node) = (
            await Receiver.StartAsync(),
            await WebhookNodes.StartAsync(await platform.PrepareDatabaseAsync())
        );

    public async ValueTask DisposeAsync()
    {
        await _node.DisposeAsync();
        await _receiver.DisposeAsync();
    }

    [Fact]
    public async Task A_batch_carries_all_that_waits_in_order_and_a_refused_one_loses_nothing()
    {
        _receiver.AnswerWith(500);
        var webhook = await _node.Operator.RegisterWebhookAsync(
            new($"{_receiver.Url("/batch")}", ["round.created"]) { Batch = 3 }
        );
        string[] rounds = ["a", "b", "c", "d", "e"];
        foreach (var round in rounds)
        {
            await _node.Operator.CreateRoundAsync(TestNode.Round(1) with { Id = round, Bids = [] });
        }

        await _node.Operator.ListRoundsAsync();
        await Wait.UntilAsync("a full batch is refused", () =>
            _receiver.At("/batch").Exists(one => one.Json.AsArray().Count == 3)
        );
        _receiver.AnswerWith(200);
        await Wait.UntilAsync("the rest comes", () => SubjectsOf(_receiver.At("/batch")[^1]) == "d e");

        var accepted = _receiver.At("/batch")[^2..];
        Assert.Equal(["a b c", "d e"], accepted.Select(SubjectsOf));
        Assert.Distinct(accepted.Select(one => one.Id));
        Assert.Equal(3, webhook.Batch);
        Assert.All(accepted, one =>
        {
            one.IsSignedWith(webhook.Secret!);
            Assert.StartsWith(
                "application/cloudevents-batch+json",
                one.Headers["Content-Type"],
                StringComparison.Ordinal
            );
        });
        await Asserts.RefusedAsync(400, "bad_input", () =>
            _node.Operator.RegisterWebhookAsync(new($"{_receiver.Url("/none")}") { Batch = 0 })
        );

        static string SubjectsOf(Received batch) =>
            string.Join(' ', batch.Json.AsArray().Select(one => one!["subject"]));
    }

    [Fact]
    public async Task Voids_and_credits_go_only_to_a_webhook_that_asks_for_them()
    {
        await _node.Operator.CreateWebhookAsync(_receiver.Url("/usual"));
        await _node.Operator.CreateWebhookAsync(_receiver.Url("/bills"), ["award.voided", "bidder.credited"]);
        await _node.Operator.CreateRoundAsync(BillSteps.ByDelivery("acme", "bolt") with { Id = "slots" });

        await _node.DeliverAsync("1", "slots", "acme", 1);
        await _node.Operator.VoidAwardAsync("slots", "acme", "It did not pay.");
        await Task.WhenAll(Enumerable.Range(0, 2).Select(_ => _node.Operator.CreditAsync("bolt", BillSteps.Credit(1))));
        await _node.OpenAsync("later");

        var bills = await _receiver.WaitForAsync("/bills", 3);
        Assert.Equal(
            ["award.voided acme", "bidder.credited bolt", "bidder.credited bolt"],
            bills.Select(one => one.News)
        );
        Assert.Distinct(bills.Select(one => one.Id));
        Assert.Equal(
            ["round.created slots", "round.settled slots", "round.created later"],
            (await _receiver.WaitForAsync("/usual", 3)).Select(one => one.News)
        );
    }

    [Fact]
    public async Task The_feed_from_registration_on_arrives_in_order_as_signed_CloudEvents()
    {
        await _node.OpenAsync("earlier");
        var all = await _node.Operator.CreateWebhookAsync(_receiver.Url("/all?token=in-the-url"));
        await _node.Operator.CreateWebhookAsync(
            new UriBuilder(_receiver.Url("/some")) { Host = "localhost" }.Uri,
            ["round.cancelled"]
        );
        await _node.Operator.CreateRoundAsync(
            TestNode.Round(1) with
            {
                Id = "instant",
                Title = "Früh\n€",
                Bids = [new("acme", 987.654m)],
            }
        );
        await _node.Operator.CancelAsync("earlier");

        var received = await _receiver.WaitForAsync("/all", 3);
        Assert.Equal(
            ["round.created instant", "round.settled instant", "round.cancelled earlier"],
            received.Select(request => request.News)
        );
        Assert.Equal(3, received.DistinctBy(request => request.Id).Count());
        Assert.Equal("round.cancelled earlier", Assert.Single(await _receiver.WaitForAsync("/some", 1)).News);
        Assert.Equal("Früh\n€", AuctionJson.Read<WebhookEvent>(received[0].Body).Data.Title);
        Assert.StartsWith("whsec_", all.Secret, StringComparison.Ordinal);
        Assert.All(received, request =>
        {
            var timestamp = request.Headers["webhook-timestamp"];
            request.IsSignedWith(all.Secret!);
            Assert.InRange(
                DateTimeOffset.UtcNow.ToUnixTimeSeconds() - long.Parse(timestamp, CultureInfo.InvariantCulture),
                0,
                300
            );
            Assert.Equal("application/cloudevents+json; charset=utf-8", request.Headers["Content-Type"]);
            Assert.Equal(("1.0", request.Id), ((string?)request.Json["specversion"], (string?)request.Json["id"]));
            Assert.DoesNotContain("987.654", request.Text, StringComparison.Ordinal);
        });

        var stored = string.Concat(
            await _node.SqlAsync(
                "select e::text from auction.mt_events e union all select d::text from auction.deliveries d"
            )
        );
        Assert.Contains(all.Id, stored, StringComparison.Ordinal);
        Assert.All([all.Secret![6..], "in-the-url"], secret =>
            Assert.DoesNotContain(secret, stored, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_receiver_that_hangs_redirects_or_is_gone_holds_up_itself_alone()
    {
        _receiver.Answer = async context =>
        {
            context.Response.Headers.Location = "/elsewhere";
            await Task.Delay(context.Request.Path == "/hangs" ? Timeout.Infinite : 0, context.RequestAborted);
            return context.Request.Path.Value switch
            {
                "/redirects" => 307,
                "/gone" => 410,
                _ => 204,
            };
        };
        var hangs = await _node.Operator.CreateWebhookAsync(_receiver.Url("/hangs"));
        var redirects = await _node.Operator.CreateWebhookAsync(_receiver.Url("/redirects"));
        var gone = await _node.Operator.CreateWebhookAsync(_receiver.Url("/gone"));
        await _node.Operator.CreateWebhookAsync(_receiver.Url("/well"));

        await _node.OpenAsync("first");
        await _receiver.WaitForAsync("/hangs", 1);
        await _node.OpenAsync("second");

        await _receiver.WaitForAsync("/well", 2);
        Assert.Contains(
            "307",
            (await _node.WaitForDeliveryAsync(redirects, delivery => delivery.Failures > 1)).LastError,
            StringComparison.Ordinal
        );
        await _node.WaitForDeliveryAsync(gone, delivery => delivery.State == DeliveryState.Disabled);
        Assert.Single(_receiver.At("/redirects").DistinctBy(request => request.Id));
        Assert.Single(_receiver.At("/gone"));
        Assert.Empty(_receiver.At("/elsewhere"));

        await _node.Operator.DeleteWebhookAsync(hangs.Id);
        await _node.Operator.DeleteWebhookAsync(redirects.Id);
        var attempts = _receiver.At("/redirects").Count;
        _receiver.AnswerWith(200);
        await _node.OpenAsync("third");
        await _receiver.WaitForAsync("/well", 3);
        Assert.Equal(attempts, _receiver.At("/redirects").Count);
    }

    [Fact]
    public async Task Registering_and_deleting_are_safe_to_repeat_and_keep_to_their_roles_and_limits()
    {
        var body = $$"""{"url": "{{_receiver.Url("/a")}}"}""";
        var first = await Send("POST", "", body, "once");
        Assert.Equal((201, first.Text), (first.Status, (await Send("POST", "", body, "once")).Text));
        (await Send("POST", "", body.Replace("/a", "/b", StringComparison.Ordinal), "once")).IsProblem(
            422,
            "idempotency_key_reused"
        );
        (await Send("POST", "", """{"url": "/a"}""")).IsProblem(400, "bad_input", "http or https");
        (await Send("POST", "", body.Replace("http:", "ftp:", StringComparison.Ordinal))).IsProblem(
            400,
            "bad_input",
            "http or https"
        );
        (await Send("POST", "", body.Replace("//", "//me:pw@", StringComparison.Ordinal))).IsProblem(
            400,
            "bad_input",
            "password"
        );
        (await Send("POST", "", body[..^1] + """, "types": ["round.bid"]}""")).IsProblem(400, "bad_input", "round.bid");
        (await Send("POST", "", body[..^1] + """, "types": [null]}""")).IsProblem(400, "bad_input");

        var (auditor, bidder) = (await _node.NewAuditorAsync(), await _node.NewBidderAsync());
        Assert.Null(Assert.Single((await auditor.Client.ListWebhooksAsync()).Items).Secret);
        (await _node.SendAsync("POST", "/v1/webhooks", auditor.Key, body)).IsProblem(403, "wrong_role");
        (await _node.SendAsync("GET", "/v1/webhooks", bidder.Key)).IsProblem(403, "wrong_role");

        await Task.WhenAll(
            Enumerable
                .Range(1, ApiLimits.Webhooks - 1)
                .Select(_ => _node.Operator.CreateWebhookAsync(_receiver.Url("/a")))
        );
        (await Send("POST", "", body)).IsProblem(422, "too_many_webhooks");
        var page = await _node.Operator.ListWebhooksAsync(limit: 30);
        Assert.Equal(
            ApiLimits.Webhooks,
            page.Items.Concat((await _node.Operator.ListWebhooksAsync(page.Next)).Items)
                .DistinctBy(webhook => webhook.Id)
                .Count()
        );

        var path = $"/{first.Json["id"]}";
        Assert.Equal(
            (204, 204),
            ((await Send("DELETE", path, null, "end")).Status, (await Send("DELETE", path, null, "end")).Status)
        );
        (await Send("DELETE", path, null)).IsProblem(404, "webhook_not_found");
        Assert.Equal(201, (await Send("POST", "", body)).Status);
    }

    private Task<RawReply> Send(string method, string path, string? body, string? idempotencyKey = null) =>
        _node.SendAsync(method, $"/v1/webhooks{path}", TestNode.OperatorKey, body, idempotencyKey);
}
