using System.Globalization;
using AuctionPlatform.Textbook;
using JasperFx.Events;
using Marten;

// Arguments: the connection string, then the ports for HTTP, the silo and its gateway.
var ports = Array.ConvertAll(args[1..], port => int.Parse(port, CultureInfo.InvariantCulture));
var builder = WebApplication.CreateSlimBuilder();
builder.Logging.SetMinimumLevel(LogLevel.Error).AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None);
builder.UseOrleans(silo => silo.UseLocalhostClustering(ports[1], ports[2]));
builder
    .Services.AddMarten(options =>
    {
        options.Connection(args[0]);
        options.Events.StreamIdentity = StreamIdentity.AsString;
        options.Events.AppendMode = EventAppendMode.Quick;
        options.Events.AddEventTypes([typeof(Opened), typeof(BidPlaced), typeof(Stage)]);
    })
    .ApplyAllDatabaseChangesOnStartup();

var app = builder.Build();
app.MapGet("/health/ready", () => "ready");
app.MapPost("/v1/rounds", async (NewRound round, IGrainFactory grains) =>
{
    await grains.GetGrain<ITextbookRound>(round.Id).OpenAsync(round);
    return Results.Created();
});
app.MapPost("/v1/rounds/{id}/bids", async (string id, NewBid bid, HttpRequest request, IGrainFactory grains) =>
    Results.Json(
        await grains.GetGrain<ITextbookRound>(id).BidAsync(request.Headers.Authorization.ToString(), bid.Amount),
        statusCode: 201
    )
);
await app.RunAsync($"http://127.0.0.1:{ports[0]}");
