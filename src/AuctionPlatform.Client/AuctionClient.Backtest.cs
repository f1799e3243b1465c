using System.Net.ServerSentEvents;
using System.Text.Json;
using AuctionPlatform.Domain.Backtests;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Client;

public sealed partial class AuctionClient
{
    /// <summary>
    /// Replays the chosen settled rounds under each combination of terms. The first rows are as recorded.
    /// It stores nothing and has no time limit, and cancelling it stops the server's work too.
    /// </summary>
    public async Task<IReadOnlyList<BacktestRow>> BacktestAsync(
        BacktestRequest request,
        IProgress<BacktestProgress>? progress = null,
        CancellationToken cancel = default
    )
    {
        using var response = await _transport
            .SendAsync(
                HttpMethod.Post,
                "v1/backtest",
                request,
                message => Transport.Add(message, "Accept", "text/event-stream"),
                HttpCompletionOption.ResponseHeadersRead,
                cancel
            )
            .ConfigureAwait(false);
        var stream = await response.Content.ReadAsStreamAsync(cancel).ConfigureAwait(false);
        var events = SseParser.Create(stream).EnumerateAsync(cancel).GetAsyncEnumerator(cancel);
        await using var disposal = events.ConfigureAwait(false);
        while (await MoveUntilCutAsync(events).ConfigureAwait(false))
        {
            switch (events.Current.EventType)
            {
                case BacktestEvents.Progress:
                    progress?.Report(DataOf<BacktestProgress>(events.Current));
                    break;
                case BacktestEvents.Result:
                    return DataOf<BacktestRow[]>(events.Current);
                case BacktestEvents.Problem:
                    throw new AuctionApiException(DataOf<Problem>(events.Current));
            }
        }

        throw new HttpRequestException(HttpRequestError.ResponseEnded, "The reply ended before the backtest did.");
    }

    private static T DataOf<T>(SseItem<string> item) =>
        JsonSerializer.Deserialize<T>(item.Data, AuctionJson.Tolerant)
        ?? throw new JsonException("The server's event is null.");
}
