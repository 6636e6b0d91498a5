# Hostaway's reservation object: in a unified webhook (data, or payload.data), in
# a reply of its API (result), or bare, as its older webhooks send it.
name: hostaway
title: Hostaway's reservations
events: reservation
timezone: UTC
columns:
  number: [
    data.id, payload.data.id, result.id, id, data.hostawayReservationId, payload.data.hostawayReservationId, result.hostawayReservationId,
    hostawayReservationId]
  code: [data.confirmationCode, payload.data.confirmationCode, result.confirmationCode, confirmationCode]
  channel_code: [data.channelReservationId, payload.data.channelReservationId, result.channelReservationId, channelReservationId]
  state: [data.status, payload.data.status, result.status, status]
  listing: [data.listingMapId, payload.data.listingMapId, result.listingMapId, listingMapId]
  channel: [data.channelName, payload.data.channelName, result.channelName, channelName]
  arrival: [data.arrivalDate, payload.data.arrivalDate, result.arrivalDate, arrivalDate]
  departure: [data.departureDate, payload.data.departureDate, result.departureDate, departureDate]
  undated: [data.isDatesUnspecified, payload.data.isDatesUnspecified, result.isDatesUnspecified, isDatesUnspecified]
  stay: [data.nights, payload.data.nights, result.nights, nights]
  people: [data.numberOfGuests, payload.data.numberOfGuests, result.numberOfGuests, numberOfGuests]
  grown_ups: [data.adults, payload.data.adults, result.adults, adults]
  minors: [data.children, payload.data.children, result.children, children]
  price: [data.totalPrice, payload.data.totalPrice, result.totalPrice, totalPrice]
  money: [data.currency, payload.data.currency, result.currency, currency]
  booked: [
    data.reservationDate, payload.data.reservationDate, result.reservationDate, reservationDate, data.insertedOn, payload.data.insertedOn,
    result.insertedOn, insertedOn]
  changed: [
    data.updatedOn, payload.data.updatedOn, result.updatedOn, updatedOn, data.latestActivityOn, payload.data.latestActivityOn,
    result.latestActivityOn, latestActivityOn]
  name: [data.guestName, payload.data.guestName, result.guestName, guestName]
  first: [data.guestFirstName, payload.data.guestFirstName, result.guestFirstName, guestFirstName]
  last: [data.guestLastName, payload.data.guestLastName, result.guestLastName, guestLastName]
  mail: [data.guestEmail, payload.data.guestEmail, result.guestEmail, guestEmail]
  telephone: [data.phone, payload.data.phone, result.phone, phone]
  city: [data.guestCity, payload.data.guestCity, result.guestCity, guestCity]
  country: [data.guestCountry, payload.data.guestCountry, result.guestCountry, guestCountry]
recognise: [listing, departure]
unused: ["*"]
# An owner's stay has no guest to screen. An inquiry without dates is given yesterday's.
when: {expr: 'state != "ownerStay" && (undated ?? 0) == 0'}
fields:
  id: number
  # Only some channels have a confirmation code.
  confirmation_code: [code, channel_code, number]
  status:
    from: state
    values: {
      new: CONFIRMED, modified: CONFIRMED, confirmed: CONFIRMED,
      # These hold their dates, and only the guest's payment or verification is awaited.
      awaitingPayment: CONFIRMED, awaitingGuestVerification: CONFIRMED,
      # An inquiry that comes to nothing stays one, as a canceled reservation would count as a booking.
      inquiry*: INQUIRY, pending: INQUIRY, unconfirmed: INQUIRY, unknown: INQUIRY,
      cancelled: CANCELED, declined: CANCELED, expired: CANCELED}
  source: {from: channel, values: {airbnb*: airbnb, bookingcom*: booking.com, expedia*: expedia, vrbo*: vrbo, homeaway*: vrbo}}
  listing_id: listing
  check_in_date: arrival
  check_out_date: departure
  nights: stay
  number_of_guests: {expr: 'people ?? (grown_ups + (minors ?? 0))'}
  total_price: price
  currency: money
  created_at: booked
  updated_at: changed
  guest.full_name: name
  guest.first_name: first
  guest.last_name: last
  guest.email: mail
  guest.phone: telephone
  guest.location: {expr: 'trim(city + ", " + country, ", ")'}
