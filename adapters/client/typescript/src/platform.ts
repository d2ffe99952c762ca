import type { Auth } from "./auth.js";

export interface SocketEvents {
  /** A frame, or with no text another sign of life. */
  received: (text?: string) => void;
  closed: (error: unknown) => void;
}

export interface Socket {
  /** Asks the hub for a sign of life. */
  probe(): void;
  close(): void;
}

/** What differs between Node and browsers. */
export interface Platform {
  defaultUrl(): string | undefined;
  defaultAuth(): Auth;
  openSocket(url: URL, token: string, events: SocketEvents): Socket;
  /** Browsers cannot hash a stream. */
  sha256?(): { update(chunk: Uint8Array): unknown; digest(encoding: "hex"): string };
}

export const browser: Platform = {
  defaultUrl: () => undefined,
  defaultAuth() {
    throw new TypeError("pass auth: a token, or the result of apiToken() or another login");
  },
  // A page can neither set a socket's headers nor ping.
  openSocket(url, token, events) {
    url.searchParams.set("token", token);
    const socket = new WebSocket(url);
    socket.onmessage = (message) => events.received(String(message.data));
    socket.onclose = ({ code }) => events.closed(new Error(`the socket closed with code ${code}`));
    return {
      probe() {
        if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify({ event: "room:list", id: 1 }));
      },
      close: () => socket.close(),
    };
  },
};
